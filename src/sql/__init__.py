"""Running SQL. All that differs between the two databases is in `sqlite` and `postgresql`."""

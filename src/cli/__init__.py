"""The command line: arguments in, tables out. It holds no rules."""

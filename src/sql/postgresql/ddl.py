"""Finding a ledger on PostgreSQL's search path, and its triggers, grants and storage options."""

import json
from collections import defaultdict

from ..ddl import DataDefinition, Location
from ..driver import Cursor
from ..failures import Failed, Failure

# One row: the schemas that are searched; the search path as it was set; whether this role may
# create tables; and exdate's tables and indexes. Those are listed in the searched schemas and in
# the one that is asked for. A head table is also listed wherever this role may not use it.
#
# It does not use to_regclass, whose cache can miss a table that was created while this transaction
# waited for the lock. The range of `relname` means "starts with exdate_", since "`" follows "_".
_SELECT_CATALOGUE = """
    SELECT to_json(current_schemas(false))::text,
        replace(current_setting('search_path'), '$user', current_user),
        coalesce(has_schema_privilege(current_schema(), 'CREATE'), false),
        (SELECT coalesce(json_agg(json_build_array(nspname, relname, relreplident)), '[]')::text
         FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
         WHERE relname >= 'exdate_' AND relname < 'exdate`' AND (
            nspname = ANY(current_schemas(false)) OR nspname = %s::text
            OR (relname = 'exdate_head' AND NOT has_schema_privilege(n.oid, 'USAGE'))))
"""
_SELECT_GRANTS = """
    SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
    FROM pg_class, aclexplode(relacl) WHERE oid = %s::regclass AND grantee <> relowner
"""
_LOG_TABLES = {"exdate_head", "exdate_events"}
_DEFAULT_REPLICA_IDENTITY = "d"  # The primary key, which the head table does not have.


class PostgreSQLDataDefinition(DataDefinition):
    def locate(self, cursor: Cursor, schema: str | None = None) -> Location:
        catalogue = _SystemCatalogue(cursor, schema)
        if schema:
            return Location(schema, frozenset(catalogue.names_in[schema]))
        return catalogue.locate_on_search_path()

    def append_only_triggers(self, prefix: str, table: str) -> list[str]:
        return _statement_trigger(
            name=f"{table}_append_only",
            when="BEFORE UPDATE OR DELETE OR TRUNCATE",
            table_name=prefix + table,
            function=f"{prefix}exdate_refuse",
            body=f"RAISE EXCEPTION '{table} is append-only'",
        )

    def deletion_triggers(self, prefix: str, table: str) -> list[str]:
        mark_stale = "EXECUTE format('UPDATE %I.exdate_head SET stale = 1', TG_TABLE_SCHEMA)"
        return _statement_trigger(
            name=f"{table}_deleted",
            when="AFTER DELETE OR TRUNCATE",
            table_name=prefix + table,
            function=f"{prefix}exdate_mark_stale",
            body=f"{mark_stale}; RETURN NULL",
        )

    def tuning_for_updates(self, table_name: str) -> list[str]:
        # With room on its page, a row is updated without touching the indexes.
        return [f"ALTER TABLE {table_name} SET (fillfactor = 50)"]

    def replica_identity(self, table_name: str) -> list[str]:
        return [f"ALTER TABLE {table_name} REPLICA IDENTITY FULL"]

    def copy_grants(self, cursor: Cursor, from_table_name: str, to_table_name: str) -> None:
        grants = cursor.execute(_SELECT_GRANTS, [from_table_name]).fetchall()
        for privilege, role in grants:
            cursor.execute(f"GRANT {privilege} ON {to_table_name} TO {role}")


class _SystemCatalogue:
    """What one connection's role can see of exdate's tables, read in one round trip."""

    def __init__(self, cursor: Cursor, also_in_schema: str | None) -> None:
        (row,) = cursor.execute(_SELECT_CATALOGUE, [also_in_schema]).fetchall()
        searched_json, search_path, may_create, relations_json = row
        self._searched_schemas: list[str] = json.loads(searched_json)
        # Unlike the searched schemas, these include any that this role may not use.
        self._schemas_named_in_path = {name.strip(' "') for name in search_path.split(",")}
        self._may_create: bool = may_create

        self.names_in: dict[str, set[str]] = defaultdict(set)
        self._schemas_with_keyless_head = set()
        for schema, name, replica_identity in json.loads(relations_json):
            self.names_in[schema].add(name)
            if name == "exdate_head" and replica_identity == _DEFAULT_REPLICA_IDENTITY:
                self._schemas_with_keyless_head.add(schema)
        self._schemas_with_log = [
            schema for schema, names in self.names_in.items() if names & _LOG_TABLES
        ]

    def locate_on_search_path(self) -> Location:
        """Return the first searched schema that has a log, or else where one would be created."""
        for schema in self._searched_schemas:
            names = frozenset(self.names_in[schema])
            if schema in self._schemas_with_log:
                head_is_keyless = schema in self._schemas_with_keyless_head
                return Location(schema, names, head_is_keyless)
            # The log is in another schema, and read tables without one come first on the path.
            if "exdate_positions" in names and self._schemas_with_log:
                cause = (
                    f"the schema {schema} has read tables and no log. Drop them, and run rebuild"
                )
                raise Failed(Failure("damaged", cause))
        self._refuse_if_a_ledger_is_hidden()
        first_schema = self._searched_schemas[0] if self._searched_schemas else None
        return Location(first_schema, frozenset())

    def _refuse_if_a_ledger_is_hidden(self) -> None:
        """Refuse if a ledger that this role may not use is probably the one that was meant.

        The server silently leaves out of the search path any schema that a role may not use. Such a
        ledger was meant if the search path names its schema, or if the role could create no other.
        """
        for schema in self._schemas_with_log:
            if schema in self._schemas_named_in_path or not self._may_create:
                cause = (
                    f"this role does not see the ledger in the schema {schema}. "
                    "Grant it USAGE, and check its search_path"
                )
                raise Failed(Failure("no_ledger", cause))


def _statement_trigger(
    *, name: str, when: str, table_name: str, function: str, body: str
) -> list[str]:
    """Return idempotent statements that define a trigger function, and a trigger that calls it."""
    create_trigger = (
        f"CREATE TRIGGER {name} {when} ON {table_name} "
        f"FOR EACH STATEMENT EXECUTE FUNCTION {function}()"
    )
    return [
        f"CREATE OR REPLACE FUNCTION {function}() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN {body}; END $$",
        # A trigger that exists is kept, because dropping it would lock readers out of its table.
        f"DO $exdate$ BEGIN {create_trigger}; "
        "EXCEPTION WHEN duplicate_object THEN NULL; END $exdate$",
    ]

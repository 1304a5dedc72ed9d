"""PgBouncer in transaction mode before a test's server, on a socket in a folder of its own."""

import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import make_url

from tests.helpers import program, wait_until

# Resetting after each transaction shows at once whatever relies on keeping its session.
SETTINGS = """
[databases]
* = host={host} port={port}
[pgbouncer]
listen_addr =
unix_socket_dir = {folder}
auth_type = trust
auth_file = {folder}/users
pool_mode = transaction
server_reset_query_always = 1
"""


@contextmanager
def pooled(server, db):
    """The URL of the same database through the pooler."""
    url, user = make_url(db), server.user  # It refuses to run as root.
    with tempfile.TemporaryDirectory(prefix="termdb-pool-") as name:
        folder = Path(name)
        place = {"host": url.query["host"], "port": url.port or 5432, "folder": folder}
        (folder / "ini").write_text(SETTINGS.format(**place))
        (folder / "users").write_text(f'"{url.username}" ""\n')
        if user:
            shutil.chown(folder, user)
        command = [program("pgbouncer"), "--quiet", folder / "ini"]
        with subprocess.Popen(command, user=user) as process:
            try:
                wait_until((folder / ".s.PGSQL.6432").exists, 20)
                yield url.update_query_dict({"host": name, "port": "6432"}).render_as_string()
            finally:
                process.kill()

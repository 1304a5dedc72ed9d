"""Migrate a database, add three targets, and ask which of them have quartet terms.

python examples/beamline/main.py sqlite:///beamline.sqlite
"""

import sys
from pathlib import Path

from alembic import command
from alembic.config import Config
from models import Target
from sqlalchemy import create_engine, func, select
from sqlalchemy.orm import Session

from termdb.plugin import views


def main(url: str) -> None:
    """Run the example on the database at this URL."""
    config = Config(Path(__file__).with_name("alembic.ini"))
    config.set_main_option("sqlalchemy.url", url.replace("%", "%%"))
    command.upgrade(config, "head")

    with Session(create_engine(url)) as session:
        grounds = {"iron": "[Ar] 3d6 4s2", "cobalt": "[Ar] 3d7 4s2", "nitrogen": "1s22s22p3"}
        known = set(session.scalars(select(Target.name)))
        for name, configuration in grounds.items():
            if name not in known:
                session.add(Target(name=name, configuration=configuration))
        session.commit()

        for target in session.scalars(select(Target).order_by(Target.name)):
            counts = target.statistics
            if counts is not None:
                print(f"{target.name}: {counts.hund_term}, {counts.n_levels} levels")

        terms = views.terms.c
        quartets = (
            select(Target.name, func.sum(terms.n_terms))
            .join(views.terms, terms.configuration == Target.configuration)
            .where(terms.multiplicity == 4)
            .group_by(Target.name)
            .order_by(Target.name)
        )
        print("quartets:", *(f"{name} {count}" for name, count in session.execute(quartets)))


if __name__ == "__main__":
    main(sys.argv[1])

"""The host's own models: a log of the targets that a laboratory has shot."""

from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from termdb.plugin import HasConfiguration


class Base(DeclarativeBase):
    pass


class Target(HasConfiguration, Base):
    __tablename__ = "targets"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]

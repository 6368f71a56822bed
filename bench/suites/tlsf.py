"""The public TLSF files, for which there is no peer."""
from session import Instance, Record, Session
from tables import summary, unsolved


def measure(session: Session) -> None:
    folder, rows = session.corpus_rows("tlsf")
    for row in rows:
        if session.wants(instance := Instance("tlsf", row["file"], row["status"])):
            session.amc(instance, ["realize", str(folder / row["file"])])


def report(records: list[Record]) -> str:
    return summary(records) + unsolved(records)

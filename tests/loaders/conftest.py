import pytest

import loaders
from stablelattice import InputError


class Folder:
    """The current folder, for a test to write files in and read markets from."""

    def __init__(self, path):
        self.path = path

    def write(self, **files):
        """`a_csv="..."` writes a.csv."""
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (self.path / ".".join(name.rsplit("_", 1))).write_bytes(data)
        return self

    def read(self, file, **options):
        return loaders.read(file, loaders.ReadOptions(**options))

    def lists(self, file, **options):
        """Every agent's list, firms and workers together."""
        market = self.read(file, **options).market
        return {
            name: list(rule.partners) for name, rule in {**market.firms, **market.workers}.items()
        }

    def quotas(self, file, **options):
        return {name: rule.quota for name, rule in self.read(file, **options).market.firms.items()}

    def notices(self, file, **options):
        return "\n".join(self.read(file, **options).notices)

    def faults(self, file, **options):
        with pytest.raises(InputError) as caught:
            self.read(file, **options)
        return str(caught.value).splitlines()

    def fault(self, file, **options):
        (only,) = self.faults(file, **options)
        return only


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Folder(tmp_path)

import pytest


@pytest.fixture
def write(tmp_path):
    def save(content):
        path = tmp_path / "levels.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save

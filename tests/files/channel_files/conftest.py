import pytest

from backends.files.channel_files import read_channel_file


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a channel file."""

    def read(content, encoding=None):
        path = tmp_path / "list.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_channel_file(path, encoding)

    return read


@pytest.fixture
def channels(read):
    """The channels of a file in which every row must be readable."""

    def channels(content):
        result = read(content)
        assert not result.problems
        return [row.channel for row in result.rows]

    return channels

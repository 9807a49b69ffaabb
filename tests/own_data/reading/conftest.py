import pytest
from lives_meant import check_extract

from reliab_utils._own_data.reading.records import read_for_command


@pytest.fixture
def read(tmp_path):
    """Read bytes, or text with ¶ for a line end, as the command does. Whatever reads has its extract checked too."""

    def records(content, **options):
        path = tmp_path / "pumps.csv"
        path.write_bytes(content.replace("¶", "\n").encode("utf-8") if isinstance(content, str) else content)
        found = read_for_command(path, options)
        check_extract(found, tmp_path)
        return found

    return records

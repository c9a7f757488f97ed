from toptwo_sym import __version__, release


def test_the_version_follows_the_code_that_decides_the_numbers(tmp_path, monkeypatch):
    def version_with(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text)
        return release.simulation_version.__wrapped__()

    monkeypatch.setattr(release, "_PACKAGE", tmp_path)
    first = version_with("estimate/fitting.py", b"x = 1\n")
    assert first.startswith(f"{__version__}+")
    assert version_with("estimate/fitting.py", b"x = 1\r\n") == first
    assert version_with("report/plots.py", b"colour = 2\n") == first
    assert version_with("estimate/fitting.py", b"x = 2\n") != first

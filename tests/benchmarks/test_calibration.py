from benchmarks import calibration
from stochdom_core.estimate.simulation.calibration import calibrate

PAGE = calibration.PAGE.read_text(encoding="utf-8")


def test_a_row_of_the_manuals_table_is_what_the_software_gives():
    index, n = 3, calibration.SIZES[0]
    outcome = calibration.OUTCOMES[index]
    run = calibrate(outcome.trial(n, crossing=False, seed=index * len(calibration.SIZES)))
    assert calibration.table({(outcome, n): run}, "false_claim").splitlines()[-1] in PAGE


def test_a_run_replaces_the_tables_and_keeps_the_words(tmp_path, monkeypatch, capsys):
    page = tmp_path / "calibration.md"
    page.write_text(PAGE, encoding="utf-8")
    monkeypatch.setattr(calibration, "PAGE", page)
    monkeypatch.setattr(calibration, "STUDIES", 2)
    calibration.main()
    lines = zip(PAGE.splitlines(), page.read_text(encoding="utf-8").splitlines(), strict=True)
    changed = [old for old, new in lines if old != new]
    assert len(changed) == 3 * len(calibration.OUTCOMES) * len(calibration.SIZES)
    assert "a true crossing is found" in capsys.readouterr().out

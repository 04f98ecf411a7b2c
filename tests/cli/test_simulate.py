from concurrent.futures import ThreadPoolExecutor

from stochdom_core.cli import main


def test_no_more_workers_start_than_windows_allows(monkeypatch):
    asked = []

    def pool(workers, _context):
        asked.append(workers)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr("stochdom_core.cli.simulate.ProcessPoolExecutor", pool)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # the command sets it; this puts it back
    design = "--n-treatment 9 --n-control 9 --sd-ratio 0.5 --mean-difference 1 --repetitions 2"
    assert main(["simulate", *design.split(), "--workers", "200"]) == 0
    assert asked == [61]

"""The app as others get it: from a wheel, and by the Dockerfile's steps."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from tests.hosting import free_port, serving
from tests.support import ROOT, pdf_pages


def check_whole_app(visitor):
    visitor.sees("Âₖ = 75.1")
    assert "75.1" in pdf_pages(visitor.download("Report (PDF)"))[0]
    visitor.page.keyboard.press("Escape")
    visitor.click("Simulation")
    visitor.sees("The stored output")
    visitor.click("Method")
    visitor.sees("Kulinskaya")
    visitor.click("For teachers")
    visitor.sees("Three exercises")
    visitor.click("Learn")
    expect(visitor.answer).to_contain_text("93.3% with the new method")


def test_the_wheel_works_from_any_folder(visit, tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    tops = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {top for top in tops if "dist-info" not in top} == {"stochdom_core"}
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, wheel]
    subprocess.run(install, check=True, capture_output=True)
    port = free_port()
    command = [site / "bin" / "stochdom", "--port", str(port)]
    with serving(command, port, tmp_path, PYTHONPATH=str(site)) as (address, _):
        visitor = visit(at=address)
        check_whole_app(visitor)
        assert (
            visitor.page.evaluate("getComputedStyle(document.documentElement).fontSize") == "15px"
        )


def dockerfile_steps():
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    return [line.split(maxsplit=1) for line in lines if line and not line.startswith("#")]


def copy_as_docker_would(arguments, folder):
    source, target = arguments.split()
    assert f"!{source}" in (ROOT / ".dockerignore").read_text().split()
    if (ROOT / source).is_dir():
        shutil.copytree(
            ROOT / source, folder / target, ignore=shutil.ignore_patterns("__pycache__")
        )
    else:
        (folder / target).mkdir(exist_ok=True)
        shutil.copy(ROOT / source, folder / target)


def test_the_dockerfiles_steps(visit, tmp_path):
    """No Docker engine is needed. The base image, its system packages and its user are left out."""
    folder, port = tmp_path / "app", free_port()
    folder.mkdir()
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "python"], check=True)
    environment = {"PATH": f"{tmp_path / 'python' / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    environment["PIP_COMPILE"] = "0"  # most of the installation's time, for files never imported
    commands = {}
    for step, arguments in dockerfile_steps():
        if step == "COPY":
            copy_as_docker_would(arguments, folder)
        elif step == "RUN" and arguments.startswith("pip "):
            subprocess.run(
                shlex.split(arguments), cwd=folder, env=os.environ | environment, check=True
            )
        elif step == "ENV":
            environment |= dict(pair.split("=") for pair in arguments.split())
        elif step in ("CMD", "HEALTHCHECK"):
            commands[step] = json.loads(
                arguments[arguments.index("[") :].replace("8501", str(port))
            )
    assert dict(dockerfile_steps())["USER"] != "root"
    environment["STREAMLIT_SERVER_ADDRESS"] = "127.0.0.1"
    environment["STREAMLIT_SERVER_BASE_URL_PATH"] = "tools/stochdom"
    with serving(commands["CMD"], port, folder, **environment) as (address, _):
        subprocess.run(commands["HEALTHCHECK"], env=os.environ | environment, check=True)
        check_whole_app(visit(at=address))

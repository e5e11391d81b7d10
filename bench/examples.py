#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Try the tuner on each of ns-3's own examples that sends data over Wi-Fi.

The sources come from the launcher's tree, which `./ns3 show version` sets up. They are built
against the installed ns-3, which is the same release. The exit status is 1 if a target is missed.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

LEAST_GAIN = -0.02
LEAST_WEAKEST_GAIN = -0.2

# The examples that were looked at while the tuner was designed. All others are held out.
DESIGNED_ON = """aodv mixed-wired-wireless third wifi-80211e-txop wifi-aggregation wifi-bianchi
    wifi-blockack wifi-he-network wifi-hidden-terminal wifi-multi-tos wifi-power-adaptation-distance
    wifi-simple-adhoc wifi-simple-ht-hidden-stations wifi-simple-infra wifi-sleep
    wifi-spectrum-per-example wifi-tcp wifi-timing-attributes wifi-wired-bridging""".split()

# The cases of each example, as its arguments. They keep a run to seconds. Any other has one case.
SHORT = "--simulationTime=2"
CASES = {
    "aodv": ["--pcap=0 --printRoutes=0"],
    "manet-routing-compare": ["--protocol=2"],
    "wifi-80211e-txop": ["--simulationTime=1"],
    "wifi-80211n-mimo": ["--simulationTime=0.6 --step=100"],
    "wifi-aggregation": ["--simulationTime=1"],
    "wifi-backward-compatibility": [SHORT, f"{SHORT} --apHasTraffic=1"],
    "wifi-bianchi": ["--nMinStas=10 --nMaxStas=10 --duration=2 --pktInterval=2000"],
    "wifi-he-network": ["--simulationTime=0.7 --mcs=0 --nStations=3 --downlink=0"],
    "wifi-hidden-terminal": ["", "--wifiManager=Minstrel"],
    "wifi-ht-network": ["--simulationTime=0.7 --mcs=1"],
    "wifi-mixed-network": ["--simulationTime=0.7"],
    "wifi-multi-tos": ["--simulationTime=3"],
    "wifi-power-adaptation-distance": ["--steps=4 --stepsSize=15"],
    "wifi-power-adaptation-interference": ["--simuTime=4"],
    "wifi-rate-adaptation-distance": ["--steps=4 --stepsSize=10"],
    "wifi-simple-adhoc-grid": ["--distance=100 --numPackets=20 --interval=0.1"],
    "wifi-simple-ht-hidden-stations": [
        "--nMpdus=8 --simulationTime=5",
        "--simulationTime=3",
        "--nMpdus=4 --enableRts=1 --simulationTime=3",
    ],
    "wifi-spatial-reuse": ["--duration=3", "--duration=3 --enableObssPd=0"],
    "wifi-spectrum-per-example": [f"{SHORT} --index=2"],
    "wifi-spectrum-per-interference": [f"{SHORT} --index=2 --waveformPower=0.001"],
    "wifi-spectrum-saturation-example": [f"{SHORT} --index=3"],
    "wifi-tcp": ["--simulationTime=3"],
    "wifi-timing-attributes": [SHORT],
    "wifi-txop-aggregation": ["--simulationTime=1"],
    "wifi-vht-network": ["--simulationTime=0.6 --mcs=0"],
}

# The simulated seconds after which an example is stopped, where no argument of its own does that.
STOPS = {
    "dsdv-manet": 54,
    "dsr": 53,
    "manet-routing-compare": 104,
    "mesh": 10,
    "rv-battery-model-test": 100,
    "wifi-adhoc": 1,
    "wifi-clear-channel-cmu": 3,
    "wifi-manager-example": 3,
    "wifi-multirate": 1,
}


def build(source: Path, folder: Path, modules: list[str]) -> bool:
    """Compile one example into the folder, unless it is there. Tell whether that worked."""
    program = folder / source.stem
    libraries = [f"-lns3-{module}" for module in modules]
    command = ["c++", "-std=c++17", "-w", str(source), "-o", str(program), "-Wl,--as-needed"]
    return (
        program.exists()
        or subprocess.run(command + libraries, capture_output=True, check=False).returncode == 0
    )


def run_case(pcsma: list[str], program: Path, arguments: str) -> bool:
    """Print one line on a case, and tell whether it meets the targets."""
    stop = ["--stop", str(STOPS[program.name])] if program.name in STOPS else []
    with tempfile.TemporaryDirectory() as folder:  # for the files that the examples write
        run = subprocess.run(
            [*pcsma, *stop, "--format", "json", "--", str(program), *arguments.split()],
            cwd=folder,
            capture_output=True,
            text=True,
            check=False,
        )
    case = f"{program.name} {arguments}"
    if run.returncode != 0:
        print(f"{'':>29}  {case}: {run.stderr.strip()[:160]}", flush=True)
        return " with the tuner" not in run.stderr
    result = json.loads(run.stdout)
    gain, weakest = result["gain"], result["weakest_gain"]
    is_met = gain >= LEAST_GAIN and weakest >= LEAST_WEAKEST_GAIN
    figures = f"{1 + gain:9.3f} {1 + weakest:9.3f} {result['tuned_share']:9.2f}"
    print(f"{figures}  {case}{'' if is_met else '  MISSED'}", flush=True)
    return bool(is_met)


def main() -> int:
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "pcsma"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="examples to run; by default all")
    parser.add_argument("--tree", type=Path, default=cache / "ns-3", help="ns-3's sources")
    parser.add_argument("--programs", type=Path, default=cache / "examples", help="where to build")
    parser.add_argument("--pcsma", type=Path, default=Path("build/pcsma"), help="the program")
    parser.add_argument("--half", choices=["designed", "held-out"], help="by default both")
    for option, default in (("--runs", "3"), ("--seed", "1"), ("--jobs", str(os.cpu_count()))):
        parser.add_argument(option, default=default, help="as for pcsma try")
    options = parser.parse_args()
    pcsma = [str(options.pcsma.resolve()), "try", "--timeout", "300"]
    pcsma += ["--runs", options.runs, "--seed", options.seed, "--jobs", options.jobs]

    sources = [*options.tree.glob("examples/*/*.cc"), *options.tree.glob("src/*/examples/*.cc")]
    sources = [path for path in sources if re.search("WifiHelper|MeshHelper", path.read_text())]
    if not sources:
        parser.error(f"there are no examples in {options.tree}: run ./ns3 show version first")
    sources = [path for path in sources if "TapBridge" not in path.read_text()]  # needs the host
    libraries = subprocess.check_output(["/sbin/ldconfig", "-p"], text=True)
    modules = sorted(set(re.findall(r"libns3-([a-z0-9-]+)\.so ", libraries)))
    options.programs.mkdir(parents=True, exist_ok=True)

    results = []
    for half in [options.half] if options.half else ["designed", "held-out"]:
        print(f"{half}: tuned over untuned\n{'mean':>9} {'weakest':>9} {'tuned':>9}")
        for source in sorted(sources, key=os.path.basename):
            name = source.stem
            is_wanted = not options.names or name in options.names
            if not is_wanted or (name in DESIGNED_ON) != (half == "designed"):
                continue
            if not build(source, options.programs, modules):
                print(f"{'':>29}  {name}: does not build on its own")
                continue
            program = options.programs.resolve() / name
            results += [run_case(pcsma, program, case) for case in CASES.get(name, [""])]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())

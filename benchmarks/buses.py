"""The hexapod through each emulated bus, with scrambled wiring, beside plain simulation."""

from common import gaitsmith, header, parser, row, workspace

from gaitsmith.body.robot_file import load_robot
from gaitsmith.hardware.bus_facts import FACTS
from gaitsmith.hardware.emulation.rehearsal import scrambled
from gaitsmith.hardware.hardware_file import write_hardware


def main() -> None:
    options = parser(__doc__)
    options.add_argument("buses", nargs="*", default=[bus for bus in FACTS if bus != "pins"])
    buses = options.parse_args().buses
    plain = gaitsmith("evaluate", "hexapod", "--episodes", 1)
    flags = ("--emulate", "--seconds", 10, "--cmd-vel", *plain["cmd_vel"])
    print(f"Plain simulation: {plain['distance']:.2f} m in 10 s.")
    header("Bus", "Baud", "Clean wire", "1 % of frames hit", "Frames hit", "Misread goals")
    with workspace() as folder:
        for seed, bus in enumerate(buses):
            hardware, path = scrambled(load_robot("hexapod").robot, bus, seed), folder / "h.yaml"
            write_hardware(path, hardware)
            runs = [
                gaitsmith("walk", "hexapod", "--hardware", path, *flags, "--loss", x)
                for x in (0, 0.01)
            ]
            shares = (f"{run['distance'] / plain['distance']:.0%}" for run in runs)
            lossy = (runs[1]["damaged_frames"], runs[1]["goals_out_of_range"])
            row([hardware.facts.title, hardware.link_speed, *shares, *lossy])


if __name__ == "__main__":
    main()

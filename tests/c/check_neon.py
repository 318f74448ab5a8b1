"""Checks that the AArch64 kernel in an object file works on vectors."""

import re
import subprocess
import sys

EXPECTED = {
    "F64_to_F64": ["fmul"],
    "F32_SWAPPED_to_F32": ["rev32", "fcvtl", "fmul"],
    "I16_SWAPPED_to_F64": ["(rev16|ushr)", "scvtf", "fmul"],  # either swaps the bytes
    "apply_steps": ["fdiv", "fsqrt", "fmla"],
}

listing = subprocess.check_output(
    ["aarch64-linux-gnu-objdump", "-d", sys.argv[1]], text=True
)
bodies = dict(re.findall(r"<(\w+)>:\n(.*?)(?:\n\n|\Z)", listing, re.DOTALL))
scalar = [
    f"{instruction} in {name}"
    for name, instructions in EXPECTED.items()
    for instruction in instructions
    if not re.search(rf"\t{instruction}\tv\d+\.", bodies[name])
]
sys.exit(
    f"not vectorised: {', '.join(scalar)}" if scalar else print("AArch64: vectorised")
)

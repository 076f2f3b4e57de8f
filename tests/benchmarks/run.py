"""The benchmarks. docs/performance.md has their tables, less the release. POSIX only.

    python tests/benchmarks/run.py [SECTION ...] [--webppl] [--bif FOLDER]

Times are of whole processes, and the best of up to nine. The release is unpacked from git, and
needs the `bench` extra. A peer that is not installed is reported as such.
"""

import argparse
import os
import platform
from pathlib import Path

import finite
from algebras import benchmark_algebras
from definitions import definitions
from discovery import benchmark_discovery
from functions import benchmark_functions
from language import benchmark_language
from laws import benchmark_largest, benchmark_laws
from programs import benchmark_engines, benchmark_programs, benchmark_published, benchmark_refusals
from sets import benchmark_sets

if __name__ == "__main__":
    sections = {
        "laws": benchmark_laws,
        "discovery": benchmark_discovery,
        "sets": benchmark_sets,
        "algebras": benchmark_algebras,
        "definitions": definitions,
        "largest": benchmark_largest,
        "programs": lambda: benchmark_programs(arguments.webppl),
        "published": lambda: benchmark_published(arguments.bif),
        "engines": benchmark_engines,
        "refusals": benchmark_refusals,
        "functions": benchmark_functions,
        "language": benchmark_language,
        "finite": lambda: [finite.limits(), finite.monos(), finite.presentations()],
    }
    parser = argparse.ArgumentParser(description="Print the benchmarks as Markdown tables.")
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(sections)}; by default all")
    parser.add_argument("--webppl", action="store_true", help="time WebPPL too")
    parser.add_argument("--bif", type=Path, default=Path(), help="a folder of published networks")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"no section is called {min(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in arguments.sections or sections:
        sections[name]()

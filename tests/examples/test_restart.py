"""Stop runs in every way, and go on with them."""

import os
import random
import resource
import shlex
import shutil
import signal
import time
import unittest
import zlib

import h5py
import numpy as np

from example import (ROOT, SMALL_BINARY, SMALL_RINGDOWN, Example, checkpoints,
                     contents)

WAVE = ("gauge_wave", "mesh.cells=[10,2] time.end=0.5 output.every=0.1 "
        "probes.points=[[0.1,0]] probes.lines=[[[0,0],[0.4,0]]] ")
HOLE = ("black_hole_3d", "mesh.cells=[5,5,5] degree=2 problem.spin=0.5 "
        "time.end=2 output.every=0.25 fields.slices_z=[0] ")
SHOCK = ("shock_tube", "mesh.cells=[40] ")
STAR = "mesh.cells=[3,3,3] time.end=4 output.every=1 "
ENDLESS = "mesh.cells=[10,2] time.end=1e6 threads=1 "


class Restarts(Example):
    def test_give_the_unbroken_run_on_any_threads(self):
        for name, settings in (
                WAVE, HOLE, SHOCK, ("shock_tube", "degree=0 scheme=weno "),
                ("shock_tube", "mesh.cells=[20] refinement.max_level=2 "),
                ("head_on", "degree=2 mesh.cells=[2,2,2] mesh.upper=[8,8,8] "
                 "refinement.boxes=[] refinement.max_level=2 time.end=2 "),
                ("tov", STAR + "degree=1 "), ("ringdown", SMALL_RINGDOWN),
                ("binary", SMALL_BINARY + "time.end=2 "),
                ("black_hole_2d", "mesh.cells=[4,2] degree=1 time.end=1 "
                 "precision=quad output.every=0.3 "),
                ("black_hole_2d", "time.end=0.2 precision=float ")):
            with self.subTest(name + " " + settings):
                whole, unbroken = self.succeed(name, settings)
                _, out = self.succeed(name, settings + "time.max_steps=0")
                for threads, steps in ((1, whole["steps"] // 3),
                                       (3, whole["steps"] - 1)):
                    part, _ = self.succeed(
                        name, f"{settings} threads={threads} "
                        f"time.max_steps={steps}", "--restart", "--out", out)
                    self.assertEqual(part["steps"], steps)
                for _ in ("to the end", "and there is nothing left to do"):
                    self.succeed(name, "", "--restart", "--out", out)
                    self.assert_same_run(out, unbroken)

    def test_go_on_to_a_later_end_from_the_checkpoint_alone(self):
        name, settings = WAVE
        settings += "fields.stride=0 "
        _, unbroken = self.succeed(name, settings)
        _, first = self.succeed(name, settings + "time.end=0.3")
        out = self.work / "elsewhere"
        shutil.copytree(first / "checkpoints", out / "checkpoints")
        self.succeed(name, "time.end=0.5", "--restart", "--out", out)
        self.assert_same_run(out, unbroken)

    def test_another_run_is_refused_with_the_difference(self):
        name, settings = WAVE
        _, out = self.succeed(name, settings + "time.max_steps=50")
        before = contents(out)
        for program, change, texts in [
            (name, "degree=2 z4.kappa1=0.5",
             ["degree = 2, but the run has 3", "z4.kappa1 = 0.5"]),
            (name, "mesh.cells=[10,2,2]", ["mesh.cells", "[ 10, 2 ]"]),
            (name, "problem.amplitude=0.2", ["problem.amplitude"]),
            (name, "preset=paper", ["preset"]),
            (name, "time.end=0.001", ["time of the checkpoint"]),
            ("linear_wave", "", ["a run of gauge_wave"]),
        ]:
            result = self.launch(program, change, "--restart", "--out", out)
            self.assertEqual(result.returncode, 2)
            for text in texts:
                self.assertIn(text, result.stderr)
            self.assertEqual(contents(out), before)
        self.succeed(name, "z4.c=1 degree=3.0", "--restart", "--out", out)

    def test_go_on_after_a_regrid_that_passed_the_memory_limit(self):
        name, settings = SHOCK
        settings += "refinement.max_level=3 checkpoint.every=0.01 threads=1 "
        _, unbroken = self.succeed(name, settings)
        # Narrower SIMD batches need less memory.
        for limit in (2e-4, 1.7e-4, 1.4e-4, 1.1e-4):
            result = self.launch(name, f"{settings}memory_limit_gb={limit}",
                                 "--out=o", "--overwrite")
            if result.returncode != 0:
                break
        self.assertEqual(result.returncode, 2)
        self.assertRegex(result.stderr, "the regrid at t = 0[.].* the limit")
        self.assertTrue(checkpoints(self.work / "o"))
        _, out = self.succeed(name, "memory_limit_gb=1", "--restart",
                              "--out=o")
        self.assert_same_run(out, unbroken)

    def test_need_a_run(self):
        result = self.launch("gauge_wave", "", "--restart", "--out", "typo")
        self.assertEqual(result.returncode, 2)
        self.assertIn("typo holds no run", result.stderr)
        _, out = self.succeed(*SHOCK)
        shutil.rmtree(out / "checkpoints")
        before = contents(out)
        result = self.launch(*SHOCK, "--restart", "--out", out)
        self.assertIn("no checkpoint", result.stderr)
        self.assertEqual(contents(out), before)


class Interruptions(Example):
    def test_twenty_kills(self):
        name, settings = HOLE
        settings += "checkpoint.every=0.1 threads=1"
        whole, unbroken = self.succeed(name, settings)
        duration = sum(whole["seconds"].values())
        moments = random.Random(5)
        torn = 0
        for kill in range(20):
            out = self.work / f"killed {kill}"
            process = self.start(name, settings, "--out", out)
            time.sleep(moments.uniform(0, duration))
            while kill % 2 and process.poll() is None:
                if any(out.glob("checkpoints/*.partial")):
                    break
            process.kill()
            process.communicate()
            torn += any(out.glob("checkpoints/*.partial"))
            self.succeed(name, settings, "--restart", "--out", out)
            self.assert_same_run(out, unbroken)
        print(torn, "of the kills came during a write")
        self.assertGreater(torn, 0)

    def test_a_signal_or_the_clock_leaves_a_checkpoint(self):
        for stop in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1,
                     signal.SIGHUP, signal.SIGXCPU, None):
            out = self.work / f"it's \"{stop}\" <&> $HOME"
            process = self.start(
                "gauge_wave", ENDLESS + "time.max_wall_seconds="
                + ("0" if stop else "0.1"), "--out", out)
            if stop:
                self.wait_for(process, (out / "constraints.csv").exists)
                process.send_signal(stop)
            log, _ = process.communicate()
            self.assertEqual(process.returncode, 128 + stop if stop else 0)
            stopped = self.summary(out)
            self.assertEqual(stopped["stopped_by"],
                             stop.name if stop else "time.max_wall_seconds")

            advice = shlex.split(log.split("use ")[1].splitlines()[0])
            self.assertEqual(advice, ["--restart", "--out", str(out)])
            further = f"time.max_steps={stopped['steps'] + 20} "
            self.succeed("gauge_wave", further + "time.max_wall_seconds=0",
                         *advice)
            _, unbroken = self.succeed("gauge_wave", ENDLESS + further)
            self.assert_same_run(out, unbroken)

    def test_the_clock_writes_checkpoints_and_a_second_run_stays_out(self):
        out = self.work / "busy"
        process = self.start("gauge_wave", ENDLESS + "checkpoint.keep=3 "
                             "checkpoint.wall_seconds=0.02", "--out", out)
        self.wait_for(process, lambda: len(checkpoints(out)) >= 3)
        for option in ("--restart", "--overwrite"):
            second = self.launch("gauge_wave", ENDLESS, option, "--out", out)
            self.assertIn("another run is using", second.stderr)
        process.terminate()
        process.communicate()
        self.assertEqual(len(checkpoints(out)), 3)

    def test_a_corrupt_checkpoint_is_named_and_passed_over(self):
        name, settings = SHOCK
        _, unbroken = self.succeed(name, settings)
        for damage in (lambda data: data[:len(data) // 2], lambda data: b"",
                       lambda data: data[:-9] + bytes([data[-9] ^ 4])
                       + data[-8:]):
            _, out = self.succeed(
                name, settings + "checkpoint.every=0.1 time.max_steps=120")
            earlier, last = checkpoints(out)
            last.write_bytes(damage(last.read_bytes()))
            result = self.launch(name, "", "--restart", "--out", out)
            self.assertIn(f"{last} is corrupt", result.stderr)
            self.assertIn(f"earlier checkpoint {earlier}", result.stderr)
            self.assertTrue(last.with_suffix(".h5.corrupt").exists())
            self.assert_same_run(out, unbroken)

        for path in checkpoints(out):
            path.write_bytes(damage(path.read_bytes()))
        before = contents(out)
        result = self.launch(name, "", "--restart", "--out", out)
        self.assertEqual(result.returncode, 1)
        self.assertIn("every checkpoint", result.stderr)
        self.assertEqual(contents(out), before)

    def test_a_failed_write_leaves_the_last_checkpoint(self):
        name, settings = WAVE
        _, unbroken = self.succeed(name, settings)
        _, out = self.succeed(name, settings + "time.max_steps=30")
        good = contents(out / "checkpoints")
        # LLVM's OpenMP needs a file of 1024 bytes to start.
        least = 1024 if "clang" in os.getenv("CXX", "") else 0
        for room in (least, 5000, 100000):
            result = self.launch(
                name, "checkpoint.keep=1", "--restart", "--out", out,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE,
                                                      (room, room)))
            self.assertEqual(result.returncode, 1)
            self.assertRegex(result.stderr,
                             "^gauge_wave: error: cannot write .*large\n$")
            self.assertEqual(contents(out / "checkpoints"), good)
        self.succeed(name, "", "--restart", "--out", out)
        self.assert_same_run(out, unbroken)

        result = self.launch(name, "", "--out", out / "summary.json/run")
        self.assertEqual(result.returncode, 1)
        self.assertIn("cannot make the directory", result.stderr)


class Format(Example):
    def test_h5py_finds_the_values_where_the_manual_says(self):
        for cells in ([16], [16, 3], [16, 2, 3]):
            summary, out = self.succeed(
                "gauge_wave", f"mesh.cells={cells}".replace(" ", "")
                + " time.end=0.05")
            path, = checkpoints(out)
            line, rest = path.read_bytes().split(b"\n", 1)
            self.assertEqual(
                line.decode(), f"aderz4 checkpoint: {len(rest):020} bytes "
                f"follow, CRC-32 {zlib.crc32(rest):08x}")
            with h5py.File(path) as file:
                about = dict(file.attrs)
                self.assertEqual(about["steps"], summary["steps"])
                self.assertEqual(list(about["mesh_cells"]), cells)
                nodes = (np.polynomial.legendre.leggauss(4)[0] + 1) / 2
                x = -0.5 + (file["cells/index"][:, :1]
                            + np.tile(nodes, 4 ** (len(cells) - 1))) / 16
                variable = list(file["variables"]).index(b"gamma11")
                np.testing.assert_allclose(
                    file["state"][:, variable],
                    1 - 0.1 * np.sin(2 * np.pi * (x - about["time"])),
                    atol=2e-6)

    def test_h5py_finds_no_excised_cell(self):
        _, out = self.succeed(HOLE[0], HOLE[1] + "time.end=0")
        with h5py.File(checkpoints(out)[0]) as file:
            self.assertEqual(list(file.attrs["excision_upper"]), [1, 1, 1])
            self.assertEqual(set(map(tuple, file["cells/index"])),
                             set(np.ndindex(5, 5, 5)) - {(2, 2, 2)})

    def test_the_rows_may_be_in_any_order(self):
        whole, _ = self.succeed(*SHOCK)
        _, out = self.succeed(SHOCK[0], SHOCK[1] + "time.max_steps=50")
        path, = checkpoints(out)
        with h5py.File(path, "r+") as file:
            order = np.random.default_rng(1).permutation(40)
            for name in ("state", "cells/index", "cells/level"):
                file[name][:] = file[name][:][order]
            limited = file["limited/row"]
            self.assertGreater(len(limited), 0)
            limited[:] = np.argsort(order)[limited[:]]
        self.reseal(path)
        again, _ = self.succeed(SHOCK[0], "", "--restart", "--out", out)
        self.assertEqual(again["state_hash"], whole["state_hash"])

    def test_a_later_version_is_refused(self):
        _, out = self.succeed(*SHOCK)
        path, = checkpoints(out)
        with h5py.File(path, "r+") as file:
            file.attrs["format_version"] = 99
        self.reseal(path)
        result = self.launch(SHOCK[0], "", "--restart", "--out", out)
        self.assertIn("format_version = 99", result.stderr)

    def test_version_1_opens_whole(self):
        out = self.work / "old"
        (out / "checkpoints").mkdir(parents=True)
        shutil.copy(ROOT / "tests/data/checkpoint_v1.h5",
                    out / "checkpoints/checkpoint-000000005.h5")
        restart = "--restart", "--out", out
        stored, _ = self.succeed("shock_tube", "time.max_steps=0", *restart)
        self.assertEqual(stored["state_hash"], "797da53e4acb94bb")
        self.assertEqual(stored["steps"], 5)
        self.assertGreater(stored["troubled"]["final"], 0)
        ended, _ = self.succeed("shock_tube", "", *restart)
        self.assertEqual(self.column(out / "matter.csv", "time"),
                         [0, 0.1, 0.2])
        self.assertAlmostEqual(ended["rest_mass"]["final"], 5.5, delta=1e-3)

    def reseal(self, path):
        rest = path.read_bytes().split(b"\n", 1)[1]
        path.write_bytes(b"aderz4 checkpoint: %020d bytes follow, CRC-32 "
                         b"%08x\n" % (len(rest), zlib.crc32(rest)) + rest)


if __name__ == "__main__":
    unittest.main()

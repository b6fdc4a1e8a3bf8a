"""Start from a Kerr hole that numpy wrote."""

import math
import unittest

import h5py
import numpy as np

from example import Example

SPIN = 0.7
# A small box near the hole, whose cells are fine enough to show the grid.
MESH = (f"problem.spin={SPIN} problem.perturbation=0 mesh.lower=[2,0,0.5] "
        "mesh.upper=[3,1,1.5] excision.lower=[2.95,0.95,1.45] "
        "excision.upper=[3,1,1.5] mesh.cells=[10,10,10] time.end=0 "
        "well_balanced=false fields.stride=0 ")
LOWER, UPPER = [1.5, -0.5, 0], [3.5, 1.5, 2]


def kerr_metric(x, y, z):
    half = (x * x + y * y + z * z - SPIN ** 2) / 2
    r = np.sqrt(half + np.sqrt(half ** 2 + (SPIN * z) ** 2))
    f = 2 * r ** 3 / (r ** 4 + (SPIN * z) ** 2)
    null = np.array([(r * x + SPIN * y) / (r * r + SPIN ** 2),
                     (r * y - SPIN * x) / (r * r + SPIN ** 2), z / r])
    gamma = np.eye(3)[:, :, None, None, None] + f * null * null[:, None]
    return 1 / np.sqrt(1 + f), f * null / (1 + f), gamma


def kerr_datasets(points):
    """K_ij is the Lie derivative of gamma along beta, over 2 alpha."""
    x = np.array(np.meshgrid(*(
        np.linspace(LOWER[d], UPPER[d], points + d) for d in range(3)),
        indexing="ij"))
    alpha, beta, gamma = kerr_metric(*x)
    stepped = [kerr_metric(*(x + 1e-30j * step[:, None, None, None]))
               for step in np.eye(3)]
    d_beta, d_gamma = (np.array([parts[k].imag * 1e30 for parts in stepped])
                       for k in (1, 2))
    stretch = np.einsum("ik...,jk...->ij...", gamma, d_beta)
    curvature = (np.einsum("k...,kij...->ij...", beta, d_gamma)
                 + stretch + stretch.swapaxes(0, 1)) / (2 * alpha)
    datasets = {"alpha": alpha}
    for i in range(3):
        datasets[f"beta{i + 1}"] = beta[i]
        for j in range(i, 3):
            datasets[f"gamma{i + 1}{j + 1}"] = gamma[i, j]
            datasets[f"K{i + 1}{j + 1}"] = curvature[i, j]
    return datasets


class Import(Example):
    def write(self, datasets, **attributes):
        """A tuple is a shape that is declared and never written."""
        path = self.work / "Kerr's <grid> & $1.h5"
        with h5py.File(path, "w") as file:
            file.attrs.update({"format_version": 1, "lower": LOWER,
                               "upper": UPPER, **attributes})
            for name, values in datasets.items():
                if isinstance(values, tuple):
                    file.create_dataset(name, values, "f8", chunks=True)
                else:
                    file[name] = values
        return "--set", f"import.file={path}"

    def test_the_constraints_converge_with_the_grid(self):
        exact, out = self.succeed("black_hole_3d", MESH)
        errors = []
        for points in (7, 13, 25):
            summary, out = self.succeed("black_hole_3d", MESH,
                                        *self.write(kerr_datasets(points)))
            norms = {name: norm["l2"]
                     for name, norm in summary["import"].items()}
            errors.append(dict(norms, state=summary["deviation"]["initial"]))
        # On the finest grid, M has reached the error of the solver's mesh.
        for name, k, order in (("M1", 0, 4), ("M2", 0, 4), ("M3", 0, 4),
                               ("H", 1, 3.8), ("state", 1, 4.8)):
            self.assertGreater(
                math.log2(errors[k][name] / errors[k + 1][name]), order, name)
        again, _ = self.succeed("black_hole_3d", "", out / "parameters.toml")
        self.assertEqual(again["state_hash"], summary["state_hash"])
        self.assertNotEqual(again["state_hash"], exact["state_hash"])

    def test_a_wrong_curvature_shows_in_the_report(self):
        datasets = kerr_datasets(13)
        datasets["K12"] *= -1
        result = self.launch("black_hole_3d", MESH, *self.write(datasets))
        line, = (line for line in result.stdout.splitlines()
                 if line.startswith("  M1"))
        self.assertGreater(float(line.split()[1]), 1e-2)

    def test_a_slip_is_named_and_its_attribute_mends_it(self):
        good = kerr_datasets(19)
        spacing = 2 / np.arange(18, 21)
        inner = {"lower": LOWER + 2 * spacing, "upper": UPPER - 2 * spacing}
        small = MESH.replace("[10,10,10]", "[2,2,2]") + "degree=1"
        right, _ = self.succeed("black_hole_3d", small, *self.write(good))
        self.assertEqual(right["warnings"], [])
        for change, bounds, remedy, text in [
            (np.transpose, {}, {"axis_order": "zyx"}, 'axis_order = "zyx"'),
            (lambda values: values.swapaxes(0, 1), {},
             {"axis_order": np.bytes_("yxz")}, 'axis_order = "yxz"'),
            (np.array, inner, {"ghost_zones": 2}, "ghost_zones = 2"),
        ]:
            with self.subTest(text):
                data = {name: change(good[name]) for name in good}
                wrong, _ = self.succeed("black_hole_3d", small,
                                        *self.write(data, **bounds))
                self.assertIn(text, wrong["warnings"][0]["text"])
                mended, _ = self.succeed("black_hole_3d", small, *self.write(
                    data, format_version=2, **bounds, **remedy))
                self.assertEqual(mended["warnings"], [])
                self.assertAlmostEqual(mended["deviation"]["initial"],
                                       right["deviation"]["initial"], 12)
        flipped = {name: -values if name[0] == "K" else values
                   for name, values in good.items()}
        wrong, _ = self.succeed("black_hole_3d", small, *self.write(flipped))
        self.assertIn("opposite sign of K", wrong["warnings"][0]["text"])

    def test_a_restart_needs_no_file_and_a_run_tells_of_K0(self):
        settings = MESH.replace("time.end=0", "time.end=0.01") + "degree=1 "
        source = self.write(kerr_datasets(13))
        whole, unbroken = self.succeed("black_hole_3d", settings, *source)
        self.assertGreater(whole["largest_K0"], 0.05)
        plain, _ = self.succeed(
            "black_hole_3d", settings + "import.hold_lapse=false", *source)
        self.assertEqual(plain["largest_K0"], 0)
        result = self.launch("black_hole_3d", settings + "time.max_steps=1",
                             *source, "--out=part")
        self.assertIn(f"K0, which reaches {whole['largest_K0']:.3g}",
                      result.stdout)
        next(self.work.glob("*.h5")).unlink()
        _, out = self.succeed("black_hole_3d", "", "--restart", "--out=part")
        self.assert_same_run(out, unbroken)

    def test_a_filter_that_is_missing_is_named(self):
        datasets = kerr_datasets(7)
        curvature = datasets.pop("K33")
        source = self.write(datasets)
        with h5py.File(next(self.work.glob("*.h5")), "a") as file:
            file.create_dataset("K33", data=curvature, compression="lzf")
        self.environment["HDF5_PLUGIN_PRELOAD"] = "::"  # loads no plugin
        result = self.launch("black_hole_3d", MESH + "degree=1", *source)
        self.assertIn("K33 is compressed with the filter lzf", result.stderr)

    def test_a_bad_grid_is_named(self):
        good = kerr_datasets(7)
        lacking = {name: good[name] for name in good if name != "K23"}
        for datasets, attributes, text in [
            (lacking, {}, "lacks the datasets K23"),
            (dict(good, rho=good["alpha"]), {}, "lacks the datasets v1"),
            (dict(good, K11=good["K11"].T), {}, "K11 has (9, 8, 7)"),
            (dict(good, alpha=-good["alpha"]), {}, "alpha = -"),
            (dict(good, K33=good["K33"] * np.nan), {}, "K33 = "),
            (dict(good, gamma11=-good["alpha"]), {}, "positive definite"),
            (kerr_datasets(5), {}, "at least 6"),
            (dict.fromkeys(good, (10 ** 6,) * 3), {}, "at most 2^30 points"),
            (good, {"format_version": 3}, "format_version = 3"),
            (good, {"axis_order": "xxz"}, 'axis_order = "xxz"'),
            (good, {"axis_order": 3}, "must be one string"),
            (good, {"ghost_zones": 3}, "ghost_zones = 3"),
            (good, {"lower": [1.5, 0]}, "an entry for each"),
            (good, {"upper": LOWER}, "lower below upper"),
            (good, {"upper": [2.9, 1.5, 2]}, "only reaches"),
        ]:
            with self.subTest(text):
                result = self.launch("black_hole_3d", MESH + "degree=1",
                                     *self.write(datasets, **attributes))
                self.assertEqual(result.returncode, 2)
                self.assertIn(text, result.stderr)
                self.assertFalse((self.work / "runs").exists())
        for path, text in ((__file__, "as HDF5"), ("absent", "No such file")):
            result = self.launch("black_hole_3d", MESH + "degree=1",
                                 "--set", f"import.file={path}")
            self.assertRegex(result.stderr, f"^black_hole_3d: .*{text}.*\n$")


if __name__ == "__main__":
    unittest.main()

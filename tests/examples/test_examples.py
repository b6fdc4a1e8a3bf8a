"""The results of the examples."""

import csv
import math
import os
import unittest

import numpy as np

from example import ROOT, Example


class Results(Example):
    is_sound = True

    def test_gauge_wave_converges_in_each_dimension(self):
        for across in ("", ",1", ",1,1"):
            errors = [
                self.succeed("gauge_wave", f"mesh.cells=[{n}{across}] "
                             "degree=2 time.end=0.2 problem.shift=[0.3,0,0]"
                             )[0]["errors"]["alpha"]["linf"] for n in (16, 32)]
            self.assertGreater(math.log2(errors[0] / errors[1]), 2.7)

    def test_linear_wave(self):
        summary, out = self.succeed("linear_wave", "time.end=1.25")
        self.assertLess(summary["errors"]["K33"]["linf"], 1e-11)
        profile = out / "profile_K33.csv"
        for x, value in zip(self.column(profile, "x"),
                            self.column(profile, "numerical")):
            exact = -math.pi * 1e-8 * math.cos(2 * math.pi * (x - 1.25))
            self.assertAlmostEqual(value, exact, delta=1e-11)

    def test_robust_stability(self):
        _, out = self.succeed("robust_stability", "time.end=1")
        hamiltonian = self.column(out / "constraints.csv", "H")
        self.assertGreater(hamiltonian[0], 1e-6)
        self.assertLess(hamiltonian[-1], hamiltonian[0])

    def test_custom_system_converges(self):
        errors = [self.succeed("custom_system", f"mesh.cells=[{n},{n}] "
                               "time.end=0.5 problem.sound_speed=2"
                               )[0]["errors"]["p"]["l2"] for n in (6, 12)]
        self.assertGreater(math.log2(errors[0] / errors[1]), 3.8)

    def test_a_scalar_field_keeps_the_constraints_better_on_a_finer_mesh(self):
        def final(cells):
            _, out = self.succeed(
                "scalar_field", f"mesh.cells=[{cells},{cells},{cells}] "
                "mesh.upper=[5,5,5] time.end=1 output.every=1")
            self.assertLess(max(map(abs, self.column(out / "psi4.csv",
                                                     "real"))), 1e-3)
            return [self.column(out / "constraints.csv", name)[-1]
                    for name in ("H", "M1")]

        for coarse, fine in zip(final(5), final(10)):
            self.assertGreater(math.log2(coarse / fine), 2.5)

    def test_a_compact_scalar_field_has_its_exact_horizon(self):
        # The outer root of d(r psi^2)/dr, with psi = 1 + 1/2 sqrt(r^2 + a^2).
        a, r = 0.1, 0.5
        for _ in range(200):
            rho = math.hypot(r, a)
            r = math.sqrt((r * r / rho ** 2 - 0.5) ** 2 - a * a)
        summary, _ = self.succeed(
            "scalar_field", f"problem.mass=1 problem.width={a} time.end=0 "
            "mesh.upper=[4,4,4] refinement.levels=[2] "
            "refinement.boxes=[[[0,0,0],[1,1,1]]]")
        (horizon,) = summary["horizons"]
        self.assertAlmostEqual(horizon["mass"],
                               r * (1 + 0.5 / rho) ** 2 / 2, delta=1e-4)


class BlackHoles(Example):
    is_sound = True

    def test_an_unperturbed_hole_stays_only_if_well_balanced(self):
        still = "problem.perturbation=0 problem.spin=0.7 time.max_steps=10 "
        for name, settings in [
                ("black_hole_2d", "mesh.cells=[4,2] precision=float"),
                ("black_hole_2d", "mesh.cells=[4,2] precision=double"),
                ("black_hole_2d", "mesh.cells=[4,2] precision=quad"),
                ("black_hole_3d", "mesh.cells=[5,5,5] degree=2")]:
            kept, _ = self.succeed(name, still + settings)
            self.assertEqual(kept["deviation"]["final"], 0)
        plain, _ = self.succeed(name, f"{still}{settings} well_balanced=false")
        self.assertGreater(plain["deviation"]["final"], 1e-4)

    def test_the_response_is_that_of_the_papers_quad_column(self):
        summary, _ = self.succeed(
            "black_hole_2d", "mesh.cells=[40,20] time.end=0.1 "
            "problem.perturbation=1e-8 z4.reduction_damping=0")
        with (ROOT / "tests/data/precision_table.csv").open() as file:
            for paper in csv.DictReader(file):
                ours = summary["change"][paper["quantity"]] / 1e-8
                self.assertAlmostEqual(ours / (float(paper["quad"]) / 1e-28),
                                       1, delta=0.003, msg=paper["quantity"])

    def test_the_late_answer_of_the_2d_hole_converges(self):
        def late_peak(cells, settings=""):
            _, out = self.succeed(
                "black_hole_2d",
                f"mirror=true time.end=23 mesh.cells={cells} {settings}")
            return max(self.column(out / "deviation.csv", "linf")[8:])

        coarse, fine = late_peak("[24,10]"), late_peak("[32,16]")
        self.assertAlmostEqual(fine / coarse, 1, delta=0.2)
        self.assertGreater(late_peak("[24,10]", "sponge.rate=0"), 2 * coarse)

    def test_a_mirror_gives_the_answer_of_the_whole_mesh(self):
        for name, settings in [
                ("black_hole_2d", "mesh.cells=[8,6] time.end=3"),
                ("black_hole_3d", "mesh.cells=[6,6,6] degree=2 time.end=2")]:
            settings += " problem.spin=0.5 problem.width=0.8"
            whole, _ = self.succeed(name, settings)
            half, _ = self.succeed(name, settings + " mirror=true")
            self.assertEqual(2 * half["cell_updates"][0],
                             whole["cell_updates"][0])
            self.assertAlmostEqual(
                half["deviation"]["final"] / whole["deviation"]["final"], 1,
                delta=0.01)

    def test_a_coarse_mesh_is_told_of_its_box_and_samples_the_bump(self):
        settings = "mesh.cells=[5,5,5] degree=1 time.end=0"
        output = self.launch("black_hole_3d", settings).stdout
        self.assertIn('cell faces: {"lower":[-1.0,-1.0,-1.0]', output)
        self.assertIn("widened", output)
        summary, _ = self.succeed("black_hole_3d", settings)
        self.assertAlmostEqual(summary["deviation"]["initial"], 5e-4)


class Matter(Example):
    def test_the_shock_tube_has_its_star_state_with_any_scheme(self):
        for settings in ("", "scheme=weno", "degree=0 scheme=minmod"):
            summary, out = self.succeed("shock_tube", settings)
            star, mass = summary["star"], summary["rest_mass"]
            self.assertAlmostEqual(star["p"] / 1.447945, 1, delta=0.01)
            self.assertAlmostEqual(star["v"] / 0.714021, 1, delta=0.01)
            self.assertAlmostEqual(mass["final"] / 5.5, 1, delta=1e-12)
            self.assertEqual(summary["recovery_failures"], 0)
            if "degree" not in settings:
                self.assertLess(summary["troubled"]["peak"], 0.15)
                self.assertAlmostEqual(
                    self.column(out / "troubled.csv", "x")[-1],
                    0.5 + 0.4 * 0.828398, delta=0.05)

    def test_the_shock_tube_keeps_its_mass_on_a_mesh_that_follows_it(self):
        coarse, _ = self.succeed("shock_tube")
        for factor in (2, 3):
            summary, _ = self.succeed(
                "shock_tube",
                f"refinement.max_level=2 refinement.factor={factor}")
            self.assertAlmostEqual(summary["rest_mass"]["final"] / 5.5, 1,
                                   delta=1e-12)
            self.assertLess(summary["errors"]["rho"]["l1"],
                            coarse["errors"]["rho"]["l1"] / 2)

    def test_refinement_brings_a_sheared_shock_to_its_speed(self):
        def error(settings):
            _, out = self.succeed(
                "shock_tube", "problem.left=[1,0,1000] problem.right=[1,0,"
                "0.01] problem.tangential=[0.9,0.9] " + settings)
            x, p = (np.array(self.column(out / "profile_p.csv", name))
                    for name in ("x", "numerical"))
            return abs((x[p > 0.1].max() - 0.5) / 0.4 - 0.445)

        self.assertGreater(error(""), 0.05)
        self.assertLess(error("refinement.max_level=5"), 0.006)
        self.assertLess(error("refinement.max_level=5 degree=0"), 0.012)

    def test_a_shear_layer_grows_at_the_rate_of_linear_theory(self):
        def error(cells):
            summary, _ = self.succeed(
                "kelvin_helmholtz", f"mesh.cells=[{cells},{cells}] "
                "time.end=13")
            self.assertEqual(summary["recovery_failures"], 0)
            self.assertGreater(summary["dye"]["min"], -2e-10)
            growth = summary["growth"]
            return abs(growth["rate"] / growth["linear_theory"] - 1)

        self.assertLess(error(48), min(0.01, error(32) / 3))

    def test_dust_at_rest_and_vacuum_stay(self):
        for left in ("[1,0,0]", "[0,0,0]"):
            summary, _ = self.succeed(
                "shock_tube", f"problem.left={left} problem.right=[0,0,0]")
            self.assertEqual(summary["time"], 0.4)
            self.assertLess(summary["errors"]["rho"]["linf"], 1e-13)

    def test_the_papers_filter_stalls_michels_flow(self):
        plain = "well_balanced=false time.end=5 problem.perturbation=0 "
        ours, _ = self.succeed("michel", plain)
        self.assertEqual(ours["recovery_failures"], 0)
        self.assertLess(ours["errors"]["rho"]["l1"], 1e-8)
        papers, _ = self.succeed(
            "michel", plain + "filter.threshold=1e-4 filter.floor=1e-14")
        self.assertGreater(papers["errors"]["rho"]["l1"],
                           30 * ours["errors"]["rho"]["l1"])

    def test_an_unperturbed_star_stays_only_if_well_balanced(self):
        still = "problem.perturbation=0 time.max_steps=4 "
        for settings in ("degree=2", "problem.K=4 problem.gamma=1.6", ""):
            kept, _ = self.succeed("tov", still + settings)
            self.assertEqual(kept["deviation"]["final"], 0)
            self.assertEqual(kept["min_density"], 0)
            self.assertEqual(kept["modes_khz"], [])
        self.assertAlmostEqual(kept["star"]["radius"], 9.585624, delta=1e-7)
        plain, _ = self.succeed("tov", still + "well_balanced=false")
        self.assertGreater(plain["deviation"]["final"], 1e-6)

    def test_sly_by_name_or_by_numbers(self):
        short = "mesh.cells=[6,6,6] time.end=2 "
        named, _ = self.succeed("tov", short + "eos.name=SLy")
        given, _ = self.succeed(
            "tov", short + "eos.log_p1=34.384 eos.gammas=[3.005,2.988,2.851]")
        self.assertEqual(named["state_hash"], given["state_hash"])
        stars = named["mass_radius"]
        self.assertAlmostEqual(stars["heaviest"]["mass"] / 2.049, 1,
                               delta=0.01)
        self.assertAlmostEqual(stars["of_mass_1_4"]["radius_km"] / 11.736, 1,
                               delta=0.01)

    def test_a_kicked_sly_star_keeps_its_density_and_its_mass(self):
        coarse = "" if os.getenv("ADERZ4_LONG_TESTS") else "mesh.cells=[7,7,7]"
        summary, out = self.succeed(
            "tov", "eos.name=SLy problem.rho_c=1.448e-3 time.end=300 "
            + coarse)
        mass = summary["rest_mass"]
        self.assertAlmostEqual(mass["final"] / mass["initial"], 1, delta=1e-8)
        self.assertEqual(summary["min_density"], 0)
        density = self.column(out / "centre.csv", "rho")
        self.assertTrue(1 + 1e-8 < max(density) / min(density) < 1.01)

    @unittest.skipUnless(os.getenv("ADERZ4_LONG_TESTS"), "takes four minutes")
    def test_the_star_rings_at_its_modes(self):
        summary, out = self.succeed("tov", "time.end=600")
        fundamental, overtone = summary["modes_khz"][:2]
        self.assertAlmostEqual(fundamental / 1.442, 1, delta=0.03)
        self.assertAlmostEqual(overtone / 3.955, 1, delta=0.05)
        mass = summary["rest_mass"]
        self.assertAlmostEqual(mass["final"] / mass["initial"], 1, delta=1e-8)
        density = self.column(out / "centre.csv", "rho")
        self.assertLess(max(density) / min(density), 1.001)


class Punctures(Example):
    def test_the_holes_merge_into_one_of_their_mass(self):
        def collide(degree):
            summary, out = self.succeed(
                "head_on", f"time.end=6 degree={degree} probes.variables=['H']"
                " probes.lines=[[[0.3,3.2,0.3],[0.3,9,0.3]]]")
            time, H = (np.array(self.column(out / "line_1.csv", name))
                       for name in ("time", "H"))
            return summary, out, np.linalg.norm(H[time == 6])

        summary, out, hamiltonian = collide(3)
        (horizon,) = summary["horizons"]
        self.assertAlmostEqual(horizon["mass"] / 2, 1, delta=0.03)
        self.assertGreater(horizon["min_radius"], 1)
        self.assertLess(hamiltonian, collide(2)[2] / 5)
        # About the x axis, the wave has m = 0.
        _, plus, _ = np.loadtxt(out / "mp_Psi4_l2_m2_r10.00.asc").T
        _, zero, _ = np.loadtxt(out / "mp_Psi4_l2_m0_r10.00.asc").T
        self.assertAlmostEqual(plus[0] / zero[0], -math.sqrt(1.5), delta=0.1)

    def test_the_mesh_follows_a_puncture_that_lies_on_a_node(self):
        summary, out = self.succeed(
            "head_on", "degree=2 octant=false mesh.cells=[5,5,5] "
            "mesh.lower=[-5,-5,-5] mesh.upper=[5,5,5] problem.masses=[1] "
            "problem.positions=[[2,0,0]] refinement.boxes=[] "
            "refinement.factor=3 refinement.max_level=1 refinement.radius=0.1 "
            "limiter.half_widths=[3,1,1] time.max_steps=2 "
            "probes.points=[[2,0,0],[-4,0,0]] "
            "probes.variables=['level','alpha']")
        self.assertEqual(summary["steps"], 2)
        self.assertEqual(self.column(out / "probe_1.csv", "level"), [1, 1])
        self.assertEqual(self.column(out / "probe_2.csv", "level"), [0, 0])
        self.assertLess(self.column(out / "probe_1.csv", "alpha")[0], 0.1)

    def test_the_criterion_finds_holes_that_the_coarse_mesh_misses(self):
        summary, _ = self.succeed(
            "head_on", "refinement.boxes=[] refinement.max_level=4 time.end=3")
        (horizon,) = summary["horizons"]
        self.assertAlmostEqual(horizon["mass"] / 2, 1, delta=0.03)

    def test_no_horizon_is_a_result(self):
        summary, _ = self.succeed(
            "head_on", "problem.masses=[1e-3,1e-3] time.max_steps=1")
        self.assertEqual(summary["horizons"], [])

    @unittest.skipUnless(os.getenv("ADERZ4_LONG_TESTS"), "takes four minutes")
    def test_one_puncture_keeps_its_mass(self):
        _, out = self.succeed("head_on", "", ROOT / "examples/puncture.toml")
        self.assertEqual(self.column(out / "horizons.csv", "time")[-1], 50)
        for mass in self.column(out / "horizons.csv", "mass"):
            self.assertAlmostEqual(mass, 1, delta=0.02)


if __name__ == "__main__":
    unittest.main()

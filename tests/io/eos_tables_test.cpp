#include <aderz4/io/eos_tables.hpp>

#include <regex>

#include "support/catch.hpp"
#include "support/hot_matter.hpp"
#include "support/scratch_directory.hpp"

using namespace aderz4;

namespace {

// The units of the formats, from the solver's: g/cm³, dyn/cm², 1/m² and MeV/fm³.
constexpr double to_grams = 6.175828479e17;
constexpr double to_dynes = 5.550557828e38;
constexpr double to_per_m2 = 4.586268e-7;
constexpr double to_mev = to_dynes / 1.602176634e33;
constexpr double neutron = 939.565379;

std::string line_of(std::initializer_list<double> values) {
  std::ostringstream line;
  line << std::scientific << std::setprecision(16);
  for (const double value : values) {
    line << " " << value;
  }
  return line.str() + "\n";
}

/// The paper's polytrope, with line(index, ρ, e, p) for each of 30 rows.
std::string polytrope_text(const auto& line, bool falls = false) {
  std::string text;
  for (int k = 0; k < 30; ++k) {
    const double rho = std::pow(10, -10 + 8.0 * (falls ? 29 - k : k) / 29);
    text += line(k, rho, rho + 100 * rho * rho, 100 * rho * rho);
  }
  return text;
}

std::string rns_line(int /*index*/, double rho, double e, double p) {
  return line_of({e * to_grams, p * to_dynes, 1, rho * to_grams / 1.66e-24});
}

void check_hot(const EosFile& file, const HotTable::Columns& expected) {
  const HotTable::Columns& found = file.hot.value().columns();
  REQUIRE(found.p.size() == expected.p.size());
  CHECK_NEAR(found.rho[1] / expected.rho[1], 1, 1e-8);
  for (std::size_t k = 0; k < found.p.size(); ++k) {
    CHECK_NEAR(found.p[k] / expected.p[k], 1, 1e-8);
    CHECK_NEAR(found.epsilon[k], expected.epsilon[k], 1e-8);
    CHECK_NEAR(found.lepton_potential[k], expected.lepton_potential[k], 1e-8);
  }
}

}  // namespace

TEST_CASE("Cold tables give the same matter in each format, and as people have them") {
  const ScratchDirectory scratch;
  const std::string rns = "30\n" + polytrope_text(rns_line);
  const std::string lorene =
      "#\nA title\n#\n30   <-- Number of lines\n#\n" +
      polytrope_text([](int k, double rho, double e, double p) {
        return line_of({1.0 * k, rho * to_grams / 1.66e15, e * to_grams, p * to_dynes});
      });
  const std::string lalsuite = "0 0\n" + polytrope_text([](int, double, double e, double p) {
                                 return line_of({p * to_per_m2, e * to_per_m2});
                               });
  const std::vector<std::pair<std::string, std::string>> files{
      {"RNS", rns},
      {"LORENE", lorene},
      {"LALSuite", lalsuite},
      {"RNS", "\xEF\xBB\xBF" + std::regex_replace(rns, std::regex("\n"), " ! a comment\r\n\r\n")},
      {"RNS", std::regex_replace(rns, std::regex("e"), "D")},
      {"RNS", polytrope_text(rns_line, /*falls=*/true)},
      {"RNS", polytrope_text([](auto... row) { return rns_line(row...) + rns_line(row...); })}};
  for (const auto& [format, text] : files) {
    const EosFile file = read_eos_table(scratch.write("table", text));
    CHECK(file.format.starts_with(format));
    CHECK_NEAR(file.cold.value().pressure(1e-3), 1e-4, 1e-10);
  }
}

TEST_CASE("A cold table that is damaged, too large or in other units is refused") {
  const ScratchDirectory scratch;
  const auto refuses = [&](const std::string& text, const char* cause) {
    check_throws<InvalidInput>([&] { read_eos_table(scratch.write("bad.dat", text)); },
                               {"bad.dat", cause});
  };
  const std::string rns = polytrope_text(rns_line);
  refuses("31\n" + rns, "announces 31 rows, but has 30");
  refuses(rns + "1 2 nan 4\n", "line 31: 'nan'");
  refuses(rns + "1 2\n", "line 31: it has 2 numbers");
  refuses("# nothing\n", "no rows");
  refuses(std::string(std::size_t{17} << 20U, '\n'), "larger than 16 MB");
  for (const double unit : {1.0, 1e6 * to_per_m2, to_mev, to_grams}) {
    refuses(polytrope_text([&](int, double, double e, double p) {
              return line_of({p * unit, e * unit});
            }),
            "its units are not known");
  }
  check_throws<InvalidInput>([&] { read_eos_table(scratch / "none"); }, {"none", "No such file"});
}

TEST_CASE("Hot tables give the same matter in each format") {
  const ScratchDirectory scratch;
  const HotTable::Columns table = HotFormula::columns(4, 3);
  const auto n = [&](std::size_t i) { return table.rho[i] * to_mev / neutron; };
  std::string output;
  std::string thermo = "939.565379 938.272 1\n";
  std::vector<double> athtab{n(0), n(1), n(2), n(3)};
  athtab.insert(athtab.end(), table.ye.begin(), table.ye.end());
  athtab.insert(athtab.end(), table.temperature.begin(), table.temperature.end());
  athtab.resize(12 + 3 * 60);
  std::array<std::vector<double>, 3> grids;
  for (std::size_t point = 0; point < 60; ++point) {
    const std::size_t i = point % 4;
    const std::size_t t = point / 4 % 3;
    const std::size_t y = point / 12;
    const std::size_t k = table.index(i, y, t);
    const double p = table.p[k] * to_mev;
    const double epsilon = table.epsilon[k];
    const double potential = table.lepton_potential[k];
    output += line_of({table.temperature[t], n(i), table.ye[y], epsilon, 0, p, potential});
    thermo += detail::message(t, " ", i + 1, " ", y + 1) +
              line_of({p / n(i), 0, 0, 0, potential, 0, epsilon, 0});
    athtab[12 + k] = epsilon;
    athtab[72 + k] = p / n(i);
    athtab[132 + k] = potential;
    grids[0].push_back(std::log10(table.p[k] * to_dynes));
    grids[1].push_back(std::log10(epsilon * to_dynes / to_grams + 2e19));
    grids[2].push_back(potential);
  }
  scratch.write("eos.quantities", "# numbers\n 4 0 0\n# indices\n 7 2 1 5\n");
  check_hot(read_eos_table(scratch.write("eos.table", output)), table);
  scratch.write("eos.t", "0\n2\n0.01\n1\n100\n");
  scratch.write("eos.nb", "1\n4\n" + line_of({n(0), n(1), n(2), n(3)}));
  scratch.write("eos.yq", "1\n5\n0.05\n0.1\n0.2\n0.4\n0.55\n");
  check_hot(read_eos_table(scratch.write("eos.thermo", thermo)), table);
  std::string binary =
      "<metadatabegin>\nendianness=little\nprecision=double\n<metadataend>\n<scalarsbegin>\n"
      "mn=939.565379\n<scalarsend>\n<pointsbegin>\nnb=4\nyq=5\nt=3\n<pointsend>\n<fieldsbegin>\n"
      "Q7\nQ1\nQ5\n<fieldsend>\n";
  binary.append(reinterpret_cast<const char*>(athtab.data()), 8 * athtab.size());  // NOLINT
  check_hot(read_eos_table(scratch.write("a.athtab", binary)), table);

  auto file = detail::Hdf5File::create(scratch / "a.h5");
  const auto add_axis = [&](const char* name, std::vector<double> values, double unit) {
    for (double& value : values) {
      value = std::log10(value * unit);
    }
    file.add(name, {values.size()}, values.data());
  };
  add_axis("logrho", table.rho, to_grams);
  add_axis("logtemp", table.temperature, 1);
  file.add("ye", {5}, table.ye.data());
  file.add("energy_shift", {1}, std::array{2e19}.data());
  file.add("logpress", {5, 3, 4}, grids[0].data());
  file.add("logenergy", {5, 3, 4}, grids[1].data());
  file.add("munu", {5, 3, 4}, grids[2].data());
  check_hot(read_eos_table(scratch.write("a.h5", file.take_image())), table);

  const auto refuses = [&](const char* name, const std::string& text, const char* cause) {
    check_throws<InvalidInput>([&] { read_eos_table(scratch.write(name, text)); }, {name, cause});
  };
  refuses("a.athtab", binary.substr(0, binary.size() - 1), "cut short");
  refuses("a.athtab", binary.replace(binary.find("nb=4"), 4, "nb=4e6"), "at most 16777216");
  refuses("eos.table", output.substr(output.find('\n')), "59 rows do not fill");
  refuses("other.table", output, "needs other.quantities");
}

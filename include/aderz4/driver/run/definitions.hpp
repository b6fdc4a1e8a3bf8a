// The members of Run, which pass their work on to its Session, and the records that every run
// shares.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/driver/norm_records.hpp>
#include <aderz4/driver/run.hpp>
#include <aderz4/driver/run/session.hpp>

#include <algorithm>
#include <new>
#include <string>

// NOLINTBEGIN(misc-definitions-in-headers): see ADERZ4_DEFINITION
namespace aderz4 {

ADERZ4_DEFINITION int Run::main(const std::string& name, const std::string& description, int argc,
                                const char* const* argv, const std::function<void(Run&)>& body,
                                const Communicator& communicator,
                                const std::string& second_preset) {
  detail::Console console(communicator.is_root());
  try {
    int status = 0;
    communicator.together([&] {
      try {
        detail::Session session(
            name, detail::parse_command_line(name, description, second_preset, argc, argv),
            communicator, console);
        Run run(session, second_preset);
        body(run);
        session.write_summary(run.parameters_, run.summary_);
        status = session.exit_status();
      } catch (const detail::HelpRequest& help) {
        console.out() << help.text;
      }
    });
    return status;
  } catch (const std::bad_alloc&) {
    console.errors() << name << ": error: out of memory; use fewer cells or a lower degree\n";
    return 1;
  } catch (const std::exception& error) {
    console.errors() << name << ": error: " << error.what() << "\n";
    return dynamic_cast<const InvalidInput*>(&error) != nullptr ? 2 : 1;
  }
}

ADERZ4_DEFINITION Run::Run(detail::Session& session, const std::string& second_preset)
    : session_(session) {
  settings_.communicator = session.ranks();
  session.load(parameters_, states_);
  preset_ = parameters_.get<std::string>("preset", "quick", "the defaults of the keys below",
                                         one_of({"quick", second_preset}));
  summary_["format_version"] = detail::run_format_version;
  summary_["name"] = session.name();
  summary_["warnings"] = nlohmann::ordered_json::array();
}

ADERZ4_DEFINITION const Communicator& Run::communicator() const { return session_.ranks(); }

ADERZ4_DEFINITION std::ostream& Run::log() { return session_.log(); }

ADERZ4_DEFINITION const std::string& Run::name() const { return session_.name(); }

ADERZ4_DEFINITION double Run::output_every() const { return session_.times().output_every; }

ADERZ4_DEFINITION int Run::read_degree_or_zero(int fallback, int highest) {
  degree_ = parameters_.get("degree", fallback, "polynomial degree N, or 0 for finite volumes",
                            from_to(0, highest));
  return *degree_;
}

ADERZ4_DEFINITION void Run::finish_keys(const detail::Subject& subject,
                                        const RunDefaults& defaults) {
  if (!degree_) {
    degree_ = parameters_.get("degree", defaults.degree, "polynomial degree N",
                              from_to(1, detail::max_degree));
  }
  detail::read_settings(parameters_, degree(), settings_);
  session_.finish_keys(parameters_, subject, defaults);
}

ADERZ4_DEFINITION void Run::evolve_simulation(detail::Simulation& simulation,
                                              const std::function<void(double)>& step_towards,
                                              const std::function<void()>& output) {
  session_.evolve(simulation, parameters_, {step_towards, output, states_, summary_, log()});
}

ADERZ4_DEFINITION void Run::record(const std::string& table, const CsvRow& row) {
  session_.results(parameters_).record(table, row);
}

ADERZ4_DEFINITION void Run::warn(const Warning& warning) {
  detail::add_warning(summary_, log(), warning);
}

ADERZ4_DEFINITION bool Run::has_warned(const std::string& kind) const {
  return detail::has_warning(summary_, kind);
}

ADERZ4_DEFINITION const std::string& Run::mesh_key() const {
  return session_.health_keys().limits.mesh_key;
}

ADERZ4_DEFINITION bool Run::is_restart() const { return session_.is_restart(); }

ADERZ4_DEFINITION bool Run::has_table(const std::string& table) {
  return session_.results(parameters_).has_table(table);
}

ADERZ4_DEFINITION std::filesystem::path Run::claim(const std::string& name) {
  return session_.results(parameters_).claim(name);
}

ADERZ4_DEFINITION std::vector<double> Run::column(const std::string& table,
                                                  const std::string& name) {
  return session_.results(parameters_).column(table, name);
}

ADERZ4_DEFINITION const std::filesystem::path& Run::directory() {
  return session_.results(parameters_).path();
}

ADERZ4_DEFINITION void detail::summarise_norms(Run& run, const std::string& group,
                                               const std::string& name, const Norms& norms) {
  run.summary()[group][name] = {{"l1", norms.l1}, {"l2", norms.l2}, {"linf", norms.linf}};
}

ADERZ4_DEFINITION void detail::record_distance(Run& run, double time, const Norms& distance) {
  run.record("deviation", {{"time", time}, {"l2", distance.l2}, {"linf", distance.linf}});
  auto& summary = run.summary()["deviation"];
  summary.emplace("initial", distance.linf);
  summary["peak"] = std::max(summary.value("peak", 0.0), distance.linf);
  summary["final"] = distance.linf;
}

}  // namespace aderz4
// NOLINTEND(misc-definitions-in-headers)

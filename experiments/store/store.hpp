// The database of runs. docs/database.md describes its tables, and schema.cpp makes them.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>

#include "experiments/store/record.hpp"
#include "experiments/store/run_rows.hpp"
#include "experiments/store/schema.hpp"
#include "experiments/store/sqlite.hpp"

namespace dvmt {

/// The database in a run's folder.
inline constexpr std::string_view results_name = "results.sqlite";

class Store {
 public:
  /// For reading, a folder stands for the database in it. Another program's file and a newer database throw
  /// InputError, and are left untouched. For writing, the file is made or brought up to date, and shown to be
  /// writable and not locked. For reading, the file never changes: an older one is brought up to date in a
  /// copy.
  Store(const std::filesystem::path& file, Access access, Migrations migrations = schema_migrations());

  /// A new database for one run. It never waits for the disk, as there is no earlier result to protect.
  static Store fresh(const std::filesystem::path& file);

  /// Opens once more what was made or checked for writing before. It writes nothing, and waits for a lock as
  /// long as `add` does. Throws RunError if the database has gone.
  static Store reopened(const std::filesystem::path& file);

  Database& database() { return database_; }
  const Database& database() const { return database_; }

  /// Adds the whole run or nothing, and returns its id. A Transaction may hold many of these, which saves a
  /// wait for the disk each time. `complete` is as for RunRows.
  std::int64_t add(const RunRecord& record, const std::function<void()>& complete = {});

  /// The same, unless a run with this fingerprint has run to its end; earlier failed and interrupted attempts
  /// are replaced. So each run is there once, however many programs write and wherever they are killed.
  std::optional<std::int64_t> add_once(const RunRecord& record);

  /// What the next run will get, if the caller holds a transaction.
  std::int64_t next_id() const;

  /// Of the runs that ran to their end.
  std::set<std::string> finished_fingerprints() const;

  /// Removes a run from every table.
  void remove(std::int64_t run);

  /// The id of the only run. Throws InputError if there are none, or several.
  std::int64_t only_run() const;

  /// What `load_scenario` needs to repeat a run. Throws InputError if there is no such run.
  Bundle bundle_of(std::int64_t run) const;

 private:
  explicit Store(Database database) : database_(std::move(database)) {}

  Database database_;
};

/// A run that is being added to a store, which is locked until that is done. Without `finish`, nothing is
/// added.
class RunEntry {
 public:
  explicit RunEntry(Store& store)
      : transaction_(store.database()), rows_(store.database(), store.next_id()) {}

  void add_finished(const Output& output) { rows_.add_finished(output); }
  /// Returns the run's id.
  std::int64_t finish(const RunRecord& record, const std::function<void()>& complete = {});

 private:
  Transaction transaction_;
  RunRows rows_;
};

}  // namespace dvmt

#include "experiments/store/store.hpp"

#include <fmt/format.h>

#include "base/error.hpp"

namespace dvmt {
namespace {

/// Once there are results to lose, it is worth waiting longer for a lock.
constexpr std::chrono::minutes writers_patience{1};

/// For writing, makes its folder too. If that fails, opening the file says why.
std::filesystem::path database_file(const std::filesystem::path& place, Access access) {
  std::error_code ignored;
  if (access == Access::read) return is_directory(place, ignored) ? place / results_name : place;
  create_directories(place.parent_path(), ignored);
  return place;
}

}  // namespace

Store::Store(const std::filesystem::path& file, Access access, Migrations migrations)
    : database_(database_file(file, access), access) {
  const std::size_t version = schema_version(database_, migrations);
  if (access == Access::read) {
    if (version == migrations.size()) return;
    database_ = database_.scratch_copy();
    migrate(database_, migrations);

    return;
  }
  if (version < migrations.size()) {
    migrate(database_, migrations);
  } else {
    // Only a real write shows that the journal can be made. It is undone.
    const Transaction trial(database_);
    database_.execute(fmt::format("PRAGMA user_version = {}", version));
  }
  database_.set_patience(writers_patience);
}

Store Store::fresh(const std::filesystem::path& file) {
  Database database(file, Access::write);
  database.execute("PRAGMA synchronous = OFF");
  migrate(database, schema_migrations());
  return Store(std::move(database));
}

Store Store::reopened(const std::filesystem::path& file) {
  if (exists(file)) {
    Database database(file, Access::write, writers_patience);
    if (schema_version(database, schema_migrations()) == schema_migrations().size())
      return Store(std::move(database));
  }
  throw RunError(fmt::format("{}: the database was removed or replaced while it was in use", file.string()));
}

std::int64_t Store::next_id() const {
  // `parameters` too, lest the rows that a hand-made DELETE FROM runs leaves behind join the new run.
  return 1 + database_.integer(
                 "SELECT max(id) FROM (SELECT max(id) AS id FROM runs "
                 "UNION SELECT max(run_id) FROM parameters)");
}

std::int64_t Store::add(const RunRecord& record, const std::function<void()>& complete) {
  return RunEntry(*this).finish(record, complete);
}

std::int64_t RunEntry::finish(const RunRecord& record, const std::function<void()>& complete) {
  rows_.add_rest(record, complete);
  transaction_.commit();
  return rows_.run();
}

std::optional<std::int64_t> Store::add_once(const RunRecord& record) {
  Transaction transaction(database_);
  std::vector<std::int64_t> attempts;
  Statement same = database_.prepare("SELECT id, digest FROM runs WHERE fingerprint = ?");
  for (same.with(record.fingerprint); same.next();) {
    if (!same.is_null(1)) return std::nullopt;
    attempts.push_back(same.integer(0));
  }
  for (const std::int64_t attempt : attempts) remove(attempt);
  const std::int64_t id = add(record);
  transaction.commit();
  return id;
}

std::set<std::string> Store::finished_fingerprints() const {
  std::set<std::string> fingerprints;
  Statement finished = database_.prepare("SELECT fingerprint FROM runs WHERE digest IS NOT NULL");
  while (finished.next()) fingerprints.insert(finished.text(0));
  return fingerprints;
}

void Store::remove(std::int64_t run) {
  Transaction transaction(database_);
  Statement deletions = database_.prepare(
      R"(SELECT printf('DELETE FROM "%w" WHERE run_id = ?', t.name)
         FROM sqlite_schema t, pragma_foreign_key_list(t.name) k
         WHERE t.type = 'table' AND k."table" = 'runs' AND k."from" = 'run_id')");
  while (deletions.next()) database_.prepare(deletions.text(0)).with(run).run();
  database_.prepare("DELETE FROM runs WHERE id = ?").with(run).run();
  transaction.commit();
}

std::int64_t Store::only_run() const {
  const std::int64_t count = database_.integer("SELECT count(*) FROM runs");
  if (count != 1) {
    throw InputError(fmt::format("{}: holds {} runs{}", database_.file(), count,
                                 count > 1 ? "; choose one by its id, with --run" : ""));
  }
  return database_.integer("SELECT id FROM runs");
}

Bundle Store::bundle_of(std::int64_t run) const {
  Statement environment = database_.prepare("SELECT environment FROM runs WHERE id = ?");
  if (!environment.with(run).next())
    throw InputError(fmt::format("{}: has no run {}", database_.file(), run));
  Bundle bundle{.yaml = environment.text(0)};
  Statement files = database_.prepare(
      "SELECT name, hash, content FROM run_inputs LEFT JOIN inputs USING (hash) WHERE run_id = ? ORDER BY "
      "name");
  for (files.with(run); files.next();) {
    InputFile file{files.text(0), spooled(files.text(2))};
    if (content_hash(*file.bytes) != files.text(1)) {
      throw InputError(
          fmt::format("{}: the input {} of run {} is missing or damaged", database_.file(), file.name, run));
    }
    bundle.files.push_back(std::move(file));
  }
  return bundle;
}

}  // namespace dvmt

#include "experiments/store/sqlite.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <cerrno>
#include <cstring>
#include <thread>

#include "base/error.hpp"
#include "experiments/store/guarded_files.hpp"
#include "experiments/store/lock_file.hpp"
#include "experiments/store/unfinished_write.hpp"

namespace dvmt {
namespace {

/// A reader takes a database of up to this size into memory at once, where no later write can disturb it.
constexpr std::int64_t largest_read_at_once = std::int64_t{64} << 20U;

/// A reader has met a write that no lock kept it from.
struct BeingWritten : RunError {
  BeingWritten(const std::string& file, bool journal)
      : RunError(fmt::format("{}: another program wrote to the database while it was being read; try again "
                             "when that has finished",
                             file)),
        found_journal(journal) {}
  bool found_journal;
};

std::string lock_holder(sqlite3* handle) {
  const auto holder = LockFile(sqlite3_db_filename(handle, "main")).describe_holder();
  return holder ? " (" + *holder + ")" : "";
}

/// In the system's words where it has any, such as "Disk quota exceeded" for SQLite's "disk I/O error".
std::string system_cause(sqlite3* handle) {
  const std::string vague = sqlite3_errmsg(handle);
  int error = sqlite3_system_errno(handle);
  // Of a write that fails during a commit, only the file itself keeps the cause.
  if (error == 0 && (sqlite3_errcode(handle) & 0xFF) == SQLITE_IOERR)
    sqlite3_file_control(handle, "main", SQLITE_FCNTL_LAST_ERRNO, &error);
  return error != 0 ? std::strerror(error) : vague;
}

[[noreturn]] void throw_sqlite_error(sqlite3* handle, const std::string& file) {
  const int detail = sqlite3_extended_errcode(handle);
  if (detail == SQLITE_READONLY_ROLLBACK || detail == SQLITE_IOERR_DATA)
    throw BeingWritten(file, detail == SQLITE_READONLY_ROLLBACK);
  switch (sqlite3_errcode(handle) & 0xFF) {
    case SQLITE_NOTADB:
      throw InputError(fmt::format("{}: not an SQLite database", file));
    case SQLITE_CORRUPT:
      throw InputError(fmt::format("{}: the database is damaged", file));
    case SQLITE_CANTOPEN:
      throw InputError(fmt::format("{}: cannot open the database: {}", file, system_cause(handle)));
    case SQLITE_READONLY:
      throw InputError(fmt::format("{}: cannot write: the database or its folder is read-only", file));
    case SQLITE_BUSY:
      throw RunError(
          fmt::format("{}: the database is locked by another program{}", file, lock_holder(handle)));
    case SQLITE_FULL:
      throw RunError(fmt::format("{}: cannot write the database: {}", file, std::strerror(ENOSPC)));
    case SQLITE_IOERR:
      throw RunError(fmt::format("{}: cannot read or write the database: {}", file, system_cause(handle)));
    default:
      throw RunError(fmt::format("{}: {}", file, sqlite3_errmsg(handle)));
  }
}

}  // namespace

void Statement::Finalize::operator()(sqlite3_stmt* handle) const {
  sqlite3_finalize(handle);
}

void Statement::check(int result) const {
  if (result != SQLITE_OK) throw_sqlite_error(sqlite3_db_handle(handle()), file_);
}

void Statement::reset() {
  sqlite3_reset(handle());
  bound_ = 0;
}

void Statement::bind(std::monostate /*null*/) {
  check(sqlite3_bind_null(handle(), ++bound_));
}

void Statement::bind(std::int64_t number) {
  check(sqlite3_bind_int64(handle(), ++bound_, number));
}

void Statement::bind(double number) {
  check(sqlite3_bind_double(handle(), ++bound_, number));
}

// SQLite takes a null pointer, which an empty view may hold, for NULL.
void Statement::bind(std::string_view text) {
  check(sqlite3_bind_text64(handle(), ++bound_, text.empty() ? "" : text.data(), text.size(),
                            SQLITE_TRANSIENT, SQLITE_UTF8));
}

void Statement::bind(Blob blob) {
  check(sqlite3_bind_blob64(handle(), ++bound_, blob.bytes.empty() ? "" : blob.bytes.data(),
                            blob.bytes.size(), SQLITE_TRANSIENT));
}

bool Statement::next() {
  const int result = sqlite3_step(handle());
  if (result == SQLITE_ROW) return true;
  if (result != SQLITE_DONE) check(result);
  return false;
}

void Statement::run() {
  while (next()) {
  }
}

int Statement::columns() const {
  return sqlite3_column_count(handle());
}

std::string Statement::column_name(int column) const {
  return sqlite3_column_name(handle(), column);
}

bool Statement::is_null(int column) const {
  return sqlite3_column_type(handle(), column) == SQLITE_NULL;
}

std::int64_t Statement::integer(int column) const {
  return sqlite3_column_int64(handle(), column);
}

double Statement::real(int column) const {
  return sqlite3_column_double(handle(), column);
}

std::string Statement::text(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(handle(), column));
  return bytes ? std::string(bytes, sqlite3_column_bytes(handle(), column)) : std::string();
}

SqlValue Statement::value(int column) const {
  switch (sqlite3_column_type(handle(), column)) {
    case SQLITE_NULL:
      return {};
    case SQLITE_INTEGER:
      return integer(column);
    case SQLITE_FLOAT:
      return real(column);
    default:
      return text(column);
  }
}

void Database::Close::operator()(sqlite3* handle) const {
  sqlite3_close_v2(handle);
}

Database::Database(const std::filesystem::path& file, Access access, std::chrono::milliseconds patience)
    : file_(file.string()) {
  std::error_code ignored;
  if (is_directory(file, ignored)) throw InputError(fmt::format("{}: a folder, not a database", file_));
  // SQLite gives ":memory:" and "file:..." meanings of their own.
  const std::string name = (std::filesystem::path(".") / file).string();
  for (const auto deadline = std::chrono::steady_clock::now() + patience;;) {
    open(name, access == Access::write ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY);
    set_patience(patience);
    if (access == Access::write) return;
    try {
      begin_reading();
      return;
    } catch (const BeingWritten& write) {
      if (write.found_journal && read_as_before_write(file)) return;
      if (std::chrono::steady_clock::now() >= deadline) throw;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

void Database::begin_reading() {
  execute("BEGIN");
  if (integer("PRAGMA page_count") * integer("PRAGMA page_size") <= largest_read_at_once) {
    *this = copy_to(":memory:");
  } else {
    execute("COMMIT");
  }
}

bool Database::read_as_before_write(const std::filesystem::path& file) {
  const UnfinishedWrite write(file);
  if (!write.whole()) return false;
  open(write.copy(), SQLITE_OPEN_READWRITE);
  execute("PRAGMA synchronous = OFF; PRAGMA schema_version");
  *this = scratch_copy();
  return true;
}

void Database::open(const std::string& name, int flags) {
  sqlite3* opened = nullptr;
  const int result = sqlite3_open_v2(name.c_str(), &opened, flags | SQLITE_OPEN_NOMUTEX, guarded_files());
  handle_.reset(opened);
  if (result != SQLITE_OK) throw_sqlite_error(opened, file_);
  // Otherwise a write that is met while the schema is loaded looks like any other failure to read.
  sqlite3_extended_result_codes(opened, 1);
}

void Database::set_patience(std::chrono::milliseconds patience) {
  sqlite3_busy_timeout(handle(), static_cast<int>(patience.count()));
}

void Database::execute(const std::string& sql) {
  if (sqlite3_exec(handle(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
    throw_sqlite_error(handle(), file_);
  }
}

void Database::fill_blob(const char* table, const char* column, const SpooledBytes& bytes) {
  const auto check = [&](int result) {
    if (result != SQLITE_OK) throw_sqlite_error(handle(), file_);
  };
  sqlite3_blob* opened = nullptr;
  check(sqlite3_blob_open(handle(), "main", table, column, sqlite3_last_insert_rowid(handle()), 1, &opened));
  std::unique_ptr<sqlite3_blob, int (*)(sqlite3_blob*)> blob(opened, sqlite3_blob_close);
  bytes.each_block([&](std::string_view block) {
    check(sqlite3_blob_write(opened, block.data(), static_cast<int>(block.size()),
                             static_cast<int>(block.data() - bytes.view().data())));
  });
  check(sqlite3_blob_close(blob.release()));
}

Statement Database::prepare(std::string_view sql) const {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(handle(), sql.data(), static_cast<int>(sql.size()), &statement, nullptr) !=
      SQLITE_OK) {
    throw_sqlite_error(handle(), file_);
  }
  return {statement, file_};
}

std::int64_t Database::integer(std::string_view sql) const {
  Statement query = prepare(sql);
  return query.next() ? query.integer(0) : 0;
}

// An empty name gives a temporary database, which spills to the disk only if it is large.
Database Database::scratch_copy() const {
  return copy_to("");
}

Database Database::copy_to(const std::string& name) const {
  Database copy;
  copy.file_ = file_;
  copy.open(name, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  sqlite3_backup* backup = sqlite3_backup_init(copy.handle(), "main", handle(), "main");
  if (backup) sqlite3_backup_step(backup, -1);
  if (!backup || sqlite3_backup_finish(backup) != SQLITE_OK) throw_sqlite_error(copy.handle(), file_);
  return copy;
}

Transaction::Transaction(Database& database)
    : database_(database), nested_(sqlite3_get_autocommit(database.handle()) == 0) {
  database_.execute(nested_ ? "SAVEPOINT part" : "BEGIN IMMEDIATE");
}

Transaction::~Transaction() {
  if (!open_) return;
  // This fails only where SQLite has rolled back by itself, as it may on a full disk.
  sqlite3_exec(database_.handle(), nested_ ? "ROLLBACK TO part; RELEASE part" : "ROLLBACK", nullptr, nullptr,
               nullptr);
}

void Transaction::commit() {
  database_.execute(nested_ ? "RELEASE part" : "COMMIT");
  open_ = false;
}

}  // namespace dvmt

// A thin, safe face on SQLite. A file that is no database, or cannot be opened, throws InputError; any other
// failure throws RunError. Both name the file. A connection serves one thread at a time.
#pragma once

#include <chrono>
#include <concepts>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "base/spool.hpp"
#include "base/types.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace dvmt {

struct Blob {
  std::string_view bytes;
};

/// Null, an integer, a real, or text (which also holds a blob's bytes).
using SqlValue = std::variant<std::monostate, std::int64_t, double, std::string>;

class Statement {
 public:
  /// Starts the statement again with these parameters. It keeps copies of them.
  template <class... Value>
  Statement& with(const Value&... values) {
    reset();
    (bind(values), ...);
    return *this;
  }
  /// Gives further parameters.
  template <class... Value>
  void bind_more(const Value&... values) {
    (bind(values), ...);
  }
  /// Moves to the next row; false if there is none.
  bool next();
  /// Runs to the end.
  void run();

  int columns() const;
  std::string column_name(int column) const;
  bool is_null(int column) const;
  std::int64_t integer(int column) const;
  double real(int column) const;
  /// A blob's bytes too. Null is "".
  std::string text(int column) const;
  SqlValue value(int column) const;

  sqlite3_stmt* handle() const { return handle_.get(); }

 private:
  friend class Database;
  struct Finalize {
    void operator()(sqlite3_stmt* handle) const;
  };
  Statement(sqlite3_stmt* handle, std::string file) : handle_(handle), file_(std::move(file)) {}

  void reset();
  void check(int result) const;
  void bind(std::monostate);
  void bind(std::int64_t number);
  void bind(double number);
  void bind(std::string_view text);
  void bind(Blob blob);
  void bind(std::integral auto number) { bind(static_cast<std::int64_t>(number)); }
  template <class Tag, class Rep>
  void bind(Quantity<Tag, Rep> quantity) {
    bind(quantity.value);
  }
  template <class Value>
  void bind(const std::optional<Value>& value) {
    value ? bind(*value) : bind(std::monostate{});
  }
  void bind(const std::same_as<SqlValue> auto& value) {
    std::visit([this](const auto& held) { this->bind(held); }, value);
  }

  std::unique_ptr<sqlite3_stmt, Finalize> handle_;
  std::string file_;
  int bound_ = 0;
};

enum class Access : std::uint8_t {
  /// The file must exist, and neither it nor its folder is ever changed. What is read is the result of whole
  /// transactions, even where file locks do not work; if a write gets in the way of that, a call throws
  /// RunError.
  read,
  /// The file is made if it does not exist.
  write
};

class Database {
 public:
  /// `patience` is how long any call waits for another program's lock.
  Database(const std::filesystem::path& file, Access access,
           std::chrono::milliseconds patience = std::chrono::seconds(10));

  /// Runs one or more statements.
  void execute(const std::string& sql);
  /// Of the first statement in the text.
  Statement prepare(std::string_view sql) const;
  /// The first column of the first row; 0 if there is none.
  std::int64_t integer(std::string_view sql) const;

  /// Writes the bytes, a block at a time, over a blob of their size in the row that was inserted last.
  void fill_blob(const char* table, const char* column, const SpooledBytes& bytes);

  void set_patience(std::chrono::milliseconds patience);
  /// A private, writable copy.
  Database scratch_copy() const;

  const std::string& file() const { return file_; }
  sqlite3* handle() const { return handle_.get(); }

 private:
  struct Close {
    void operator()(sqlite3* handle) const;
  };
  Database() = default;
  void open(const std::string& name, int flags);
  void begin_reading();
  /// Goes over to a copy in which the write that the file's journal belongs to is undone. False if it has
  /// ended.
  bool read_as_before_write(const std::filesystem::path& file);
  Database copy_to(const std::string& name) const;

  std::unique_ptr<sqlite3, Close> handle_;
  std::string file_;
};

/// Takes the write lock at once, so what is read inside still holds at `commit`. Without `commit`, all is
/// undone. Inside another transaction it is a savepoint.
class Transaction {
 public:
  explicit Transaction(Database& database);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void commit();

 private:
  Database& database_;
  bool nested_;
  bool open_ = true;
};

}  // namespace dvmt

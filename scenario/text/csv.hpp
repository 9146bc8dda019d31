// Tables as spreadsheets and loggers save them: any common delimiter, a title above the header, blank rows.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/text/encoding.hpp"
#include "scenario/text/faults.hpp"
#include "scenario/text/number.hpp"

namespace dvmt {

struct CsvOptions {
  std::string encoding;
  DecimalMark decimal = DecimalMark::unknown;
};

/// A heading as it is compared: in lower case, without spaces and punctuation.
std::string column_key(std::string_view heading);

/// The text as a cell of a table with commas.
std::string quoted_cell(std::string text);

class CsvFile {
 public:
  /// The header is the first row with several headings whose column_key is `wanted`, or else a row of words
  /// that fits the rows of values below it. Without one, the columns are called 1, 2 and so on.
  CsvFile(SpooledBytes text, Where file, DecimalMark decimal, std::set<std::string> wanted, Faults& faults);
  CsvFile(const SpooledBytes& bytes, const Where& file, const CsvOptions& options,
          std::set<std::string> wanted, Faults& faults);

  bool has_header() const { return has_header_; }
  /// Renames the first columns.
  void name_columns(std::span<const std::string> names);
  /// The column with this name's column_key. Fails if there are two with different values.
  std::optional<std::size_t> column(std::string_view name) const;
  /// Likewise for a name that the user gave, whose exact spelling tells such as `id` and `_id` apart. A
  /// number that is no heading counts the columns from 1.
  std::optional<std::size_t> chosen_column(std::string_view name) const;
  std::vector<std::string> headings() const;
  const Where& header_place() const { return header_place_; }

  /// Calls `visit` with the column's cell in every row, until it returns false. The current row stays.
  void look_down(std::size_t column, const std::function<bool(std::string_view)>& visit) const;

  /// Goes back to before the first row.
  void rewind() { next_ = first_; }
  /// Moves to the next row that holds anything; false at the end.
  bool next_row();
  /// Whether the row has text beyond the header's columns, so that its cells may have shifted.
  bool overflows() const;
  /// For a row that cannot be read: fails if it is a header with other columns, which later rows would
  /// follow.
  void refuse_other_header() const;

  /// Trimmed, and empty if the row ends before it.
  std::string_view cell(std::size_t column) const;
  int line() const;
  Where place_of(std::size_t column) const;
  /// None if the cell is no number. Fails if, as with "1,234", it could be two and the column does not show
  /// which; a `small` number has no thousands.
  std::optional<double> number(std::size_t column, bool small = false);

 private:
  struct Cell {
    std::string text;
    std::size_t offset = 0;
    int line = 1;
  };
  /// The first `size` cells count; the rest keep their memory for later rows.
  struct Row {
    std::vector<Cell> cells;
    std::size_t size = 0;

    std::string_view text(std::size_t column) const;
    /// Without the empty cells at its end.
    std::size_t width() const;
    bool holds_data() const;
  };
  struct Cursor {
    std::size_t offset = 0;
    int line = 1;
  };
  /// In csv_header.cpp.
  class HeaderSearch;
  /// Every table needs a time and two coordinates.
  static constexpr std::ptrdiff_t enough_headings = 3;

  /// False if a quote is left open. A space as the delimiter stands for any run of spaces and tabs.
  static bool split(std::string_view text, char delimiter, Cursor& at, Row& row);
  /// Likewise for a row of this file.
  bool read_row(Cursor& at, Row& row) const;
  std::ptrdiff_t known_headings(const Row& row) const;
  void find_header();
  /// Whether the row is neither blank, a comment nor the header again.
  bool is_data_row(const Row& row) const;
  bool have_equal_values(std::size_t a, std::size_t b) const;
  DecimalMark infer_mark(std::size_t column) const;

  Where file_;
  Faults& faults_;
  std::set<std::string> wanted_;
  SpooledBytes bytes_;
  std::string_view text_;
  char delimiter_ = ',';
  bool has_header_ = true;
  Row header_;
  Where header_place_;
  /// For each column.
  std::vector<std::string> keys_;
  std::vector<DecimalMark> marks_;
  Cursor first_;
  Cursor next_;
  Row row_;
};

}  // namespace dvmt

// Tables as spreadsheets and loggers save them: any common delimiter, a title above the header, blank rows.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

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
  /// The header is the first row with several headings whose column_key is `wanted`.
  CsvFile(std::string_view bytes, Where file, const CsvOptions& options, std::set<std::string> wanted,
          Faults& faults);

  /// The column with this name's column_key. Fails if there are two.
  std::optional<std::size_t> column(std::string_view name) const;
  /// Likewise for a name that the user gave, whose exact spelling tells such as `id` and `_id` apart.
  std::optional<std::size_t> chosen_column(std::string_view name) const;
  std::vector<std::string> headings() const;
  const Where& header_place() const { return header_place_; }

  /// Calls `visit` with the column's cell in every row, until it returns false. The current row stays.
  void look_down(std::size_t column, const std::function<bool(std::string_view)>& visit) const;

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
  };
  struct Cursor {
    std::size_t offset = 0;
    int line = 1;
  };
  /// A line that may be the header.
  struct Heading {
    Row row;
    char delimiter = ',';
    Cursor after;
    std::ptrdiff_t known = 0;

    std::pair<std::ptrdiff_t, bool> merit() const { return {known, row.size > 1}; }
  };

  /// False if a quote is left open.
  static bool split(std::string_view text, char delimiter, Cursor& at, Row& row);
  std::ptrdiff_t known_headings(const Row& row) const;
  /// The line's likeliest reading as a header; none if it holds nothing.
  std::optional<Heading> heading_at(Cursor start, std::size_t end) const;
  void find_header();
  bool holds_data(const Row& row) const;
  DecimalMark infer_mark(std::size_t column) const;

  Where file_;
  Faults& faults_;
  std::set<std::string> wanted_;
  std::string text_;
  char delimiter_ = ',';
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

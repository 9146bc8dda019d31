#include "scenario/text/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "scenario/text/characters.hpp"

namespace dvmt {
namespace {

constexpr std::size_t most_csv_columns = 16384;

}  // namespace

std::string column_key(std::string_view heading) {
  const std::string plain = folded(heading);
  std::string key;
  for (std::string_view rest = plain; !rest.empty();) {
    const Character next = first_character(rest);
    if (is_part_of_word(next.code)) key += rest.substr(0, next.size);
    rest.remove_prefix(next.size);
  }
  return key;
}

std::string quoted_cell(std::string text) {
  if (text.find_first_of(",\"") == std::string::npos) return text;
  for (std::size_t quote = text.find('"'); quote != std::string::npos; quote = text.find('"', quote + 2)) {
    text.insert(quote, "\"");
  }
  return '"' + text + '"';
}

CsvFile::CsvFile(SpooledBytes text, Where file, DecimalMark decimal, std::set<std::string> wanted,
                 Faults& faults)
    : file_(std::move(file)),
      faults_(faults),
      wanted_(std::move(wanted)),
      bytes_(std::move(text)),
      text_(bytes_.view()) {
  // Columns that are chosen by number must not make a row of numbers look like the header.
  std::erase_if(wanted_, [](const std::string& key) { return std::ranges::all_of(key, is_digit); });
  find_header();
  for (const std::string& heading : headings()) keys_.push_back(column_key(heading));
  marks_.assign(header_.size, decimal);
  rewind();
}

CsvFile::CsvFile(const SpooledBytes& bytes, const Where& file, const CsvOptions& options,
                 std::set<std::string> wanted, Faults& faults)
    : CsvFile(decode_data(bytes, options.encoding, file, faults), file, options.decimal, std::move(wanted),
              faults) {}

std::string_view CsvFile::Row::text(std::size_t column) const {
  return column < size ? trimmed(cells[column].text) : std::string_view();
}

std::size_t CsvFile::Row::width() const {
  std::size_t count = size;
  while (count > 0 && text(count - 1).empty()) --count;
  return count;
}

bool CsvFile::Row::holds_data() const {
  return width() > (size > 0 && cells[0].text.starts_with('#') ? 1U : 0U);
}

bool CsvFile::split(std::string_view text, char delimiter, Cursor& at, Row& row) {
  std::size_t& i = at.offset;
  const char other_delimiter = delimiter == ' ' ? '\t' : delimiter;
  const auto skip_spaces = [&] {
    while (i < text.size() && (text[i] == ' ' || (delimiter == ' ' && text[i] == '\t'))) ++i;
  };
  row.size = 0;
  for (bool more = true; more;) {
    // Cells past the limit share the last one, which is enough to show that the row overflows.
    row.size = std::min(row.size + 1, most_csv_columns);
    if (row.size > row.cells.size()) row.cells.emplace_back();
    Cell& cell = row.cells[row.size - 1];
    skip_spaces();
    cell.offset = i;
    cell.line = at.line;
    cell.text.clear();
    // A doubled quote closes one quoted part and opens the next.
    for (bool first = true; i < text.size() && text[i] == '"'; first = false) {
      const std::size_t close = text.find('"', i + 1);
      if (close == std::string_view::npos) return false;
      const std::string_view part = text.substr(i + 1, close - i - 1);
      cell.text.append(first ? "" : "\"").append(part);
      at.line += static_cast<int>(std::ranges::count(part, '\n'));
      i = close + 1;
    }
    const std::size_t start = i;
    while (i < text.size() && text[i] != delimiter && text[i] != other_delimiter && text[i] != '\n') ++i;
    // A stray quote that a later row's stray quote seems to close would swallow the rows between them.
    if (at.line > cell.line && !trimmed(text.substr(start, i - start)).empty()) return false;
    cell.text.append(text.substr(start, i - start));
    more = i < text.size() && text[i] != '\n';
    if (i < text.size()) ++i;
  }
  ++at.line;
  return true;
}

bool CsvFile::read_row(Cursor& at, Row& row) const {
  const std::size_t start = at.offset;
  const bool is_whole = split(text_, delimiter_, at, row);
  bytes_.passed(start, at.offset);
  return is_whole;
}

std::ptrdiff_t CsvFile::known_headings(const Row& row) const {
  return std::ranges::count_if(std::span(row.cells).first(row.size),
                               [&](const Cell& cell) { return wanted_.contains(column_key(cell.text)); });
}

void CsvFile::refuse_other_header() const {
  if (known_headings(row_) < enough_headings) return;
  for (std::size_t i = 0; i < std::max(row_.size, keys_.size()); ++i) {
    if (column_key(cell(i)) == (i < keys_.size() ? keys_[i] : "")) continue;
    faults_.fail(
        place_of(i),
        fmt::format("this is a second header, and unlike that on line {}; give the parts the same columns",
                    header_place_.line));
  }
}

bool CsvFile::is_data_row(const Row& row) const {
  if (!row.holds_data() || (delimiter_ == ' ' && row.text(0) == "#" && header_.text(0) != "#")) return false;
  if (!has_header_ || row.width() > header_.size) return true;
  // Files that were joined end to end repeat their header.
  for (std::size_t i = 0; i < header_.size; ++i) {
    if (row.text(i) != header_.text(i)) return true;
  }
  return false;
}

void CsvFile::name_columns(std::span<const std::string> names) {
  for (std::size_t i = 0; i < std::min(names.size(), header_.size); ++i) {
    header_.cells[i].text = names[i];
    keys_[i] = column_key(names[i]);
  }
}

bool CsvFile::have_equal_values(std::size_t a, std::size_t b) const {
  Row row;
  for (Cursor at = first_; at.offset < text_.size() && read_row(at, row);) {
    if (row.text(a) != row.text(b) && is_data_row(row)) return false;
  }
  return true;
}

std::optional<std::size_t> CsvFile::column(std::string_view name) const {
  const std::string key = column_key(name);
  const auto first = std::ranges::find(keys_, key);
  if (key.empty() || first == keys_.end()) return std::nullopt;
  const std::size_t a = first - keys_.begin();
  for (std::size_t b = a + 1; b < keys_.size(); ++b) {
    if (keys_[b] != key || have_equal_values(a, b)) continue;
    const std::vector<std::string> names = headings();
    faults_.fail(
        header_place_,
        names[a] == names[b]
            ? fmt::format("columns {} and {} are both called {}, and differ; choose one by its number", a + 1,
                          b + 1, excerpt(names[a]))
            : fmt::format("{} and {} could both be the column {}; choose one by its exact name, with "
                          "`columns:` beside `file:`, or with import's option for it",
                          excerpt(names[a]), excerpt(names[b]), excerpt(name)));
  }
  return a;
}

std::optional<std::size_t> CsvFile::chosen_column(std::string_view name) const {
  const std::vector<std::string> names = headings();
  if (std::ranges::count(names, name) == 1) return std::ranges::find(names, name) - names.begin();
  if (const std::optional<std::size_t> named = column(name)) return named;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (name == std::to_string(i + 1)) return i;
  }
  return std::nullopt;
}

std::vector<std::string> CsvFile::headings() const {
  std::vector<std::string> names;
  names.reserve(header_.size);
  for (std::size_t i = 0; i < header_.size; ++i) names.emplace_back(header_.text(i));
  return names;
}

bool CsvFile::next_row() {
  while (next_.offset < text_.size()) {
    if (!read_row(next_, row_)) faults_.fail(place_of(row_.size - 1), "this quote is never closed");
    if (is_data_row(row_)) return true;
  }
  return false;
}

bool CsvFile::overflows() const {
  return row_.width() > header_.size;
}

std::string_view CsvFile::cell(std::size_t column) const {
  return row_.text(column);
}

int CsvFile::line() const {
  return row_.cells[0].line;
}

Where CsvFile::place_of(std::size_t column) const {
  const Cell& cell = row_.cells[std::min(column, row_.size - 1)];
  const std::string_view before = text_.substr(0, cell.offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  return {file_.origin, cell.line, where_in(line, line.size(), file_).column};
}

void CsvFile::look_down(std::size_t column, const std::function<bool(std::string_view)>& visit) const {
  Row row;
  for (Cursor at = first_; at.offset < text_.size() && read_row(at, row);) {
    if (column < row.size && !visit(row.text(column))) return;
  }
}

DecimalMark CsvFile::infer_mark(std::size_t column) const {
  DecimalMark mark = DecimalMark::unknown;
  look_down(column, [&](std::string_view text) {
    mark = decimal_mark_of(text);
    return mark == DecimalMark::unknown;
  });
  if (mark != DecimalMark::unknown) return mark;
  // Where commas or spaces part the cells, a point is the decimal mark.
  const bool has_point = cell(column).find('.') != std::string_view::npos;
  if ((delimiter_ == ',' || delimiter_ == ' ') && has_point) return DecimalMark::point;
  for (std::size_t i = 0; i < row_.size; ++i) {
    const DecimalMark shown = decimal_mark_of(cell(i));
    if (shown == DecimalMark::unknown) continue;
    if (mark != DecimalMark::unknown && shown != mark) return DecimalMark::unknown;
    mark = shown;
  }
  if (mark == DecimalMark::unknown) return mark;
  faults_.warn(place_of(column),
               fmt::format("{} is read as {}, by the decimal mark of the rest of its row",
                           excerpt(cell(column)), number_text(parse_number(cell(column), mark).value_or(0))));
  return mark;
}

std::optional<double> CsvFile::number(std::size_t column, bool small) {
  const std::string_view text = cell(column);
  DecimalMark& mark = marks_[column];
  if (mark == DecimalMark::unknown) mark = decimal_mark_of(text);
  if (const std::optional<double> number = parse_number(text, mark)) return number;
  const std::optional<double> with_point = parse_number(text, DecimalMark::point);
  if (mark != DecimalMark::unknown || !with_point) return std::nullopt;
  const bool has_point = text.find('.') != std::string_view::npos;
  mark = !small ? infer_mark(column) : has_point ? DecimalMark::point : DecimalMark::comma;
  if (mark == DecimalMark::unknown) {
    faults_.fail(place_of(column),
                 fmt::format("{} could be {} or {}; say whether the decimal mark is a point or a comma, with "
                             "`decimal:` beside `file:`, or with import's --decimal",
                             excerpt(text), number_text(*with_point),
                             number_text(parse_number(text, DecimalMark::comma).value_or(0))));
  }
  return parse_number(text, mark);
}

}  // namespace dvmt

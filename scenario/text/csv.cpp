#include "scenario/text/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "scenario/text/characters.hpp"
#include "scenario/text/encoding.hpp"

namespace dvmt {
namespace {

constexpr int most_lines_above_header = 100;
/// Every table needs a time and two coordinates.
constexpr std::ptrdiff_t enough_headings = 3;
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

CsvFile::CsvFile(std::string_view bytes, Where file, const CsvOptions& options, std::set<std::string> wanted,
                 Faults& faults)
    : file_(std::move(file)),
      faults_(faults),
      wanted_(std::move(wanted)),
      text_(decode_text(bytes, options.encoding, file_, faults)) {
  find_header();
  for (const std::string& heading : headings()) keys_.push_back(column_key(heading));
  marks_.assign(header_.size, options.decimal);
  next_ = first_;
}

bool CsvFile::split(std::string_view text, char delimiter, Cursor& at, Row& row) {
  std::size_t& i = at.offset;
  const auto skip_spaces = [&] { i = std::min(text.find_first_not_of(' ', i), text.size()); };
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
    while (i < text.size() && text[i] != delimiter && text[i] != '\n') ++i;
    // A stray quote that a later row's stray quote seems to close would swallow the rows between them.
    if (at.line > cell.line && !trimmed(text.substr(start, i - start)).empty()) return false;
    cell.text.append(text.substr(start, i - start));
    more = i < text.size() && text[i] == delimiter;
    if (i < text.size()) ++i;
  }
  ++at.line;
  return true;
}

std::ptrdiff_t CsvFile::known_headings(const Row& row) const {
  return std::ranges::count_if(std::span(row.cells).first(row.size),
                               [&](const Cell& cell) { return wanted_.contains(column_key(cell.text)); });
}

std::optional<CsvFile::Heading> CsvFile::heading_at(Cursor start, std::size_t end) const {
  const std::string_view text = std::string_view(text_).substr(0, end);
  std::optional<Heading> best;
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    if (delimiter != ',' && text.find(delimiter, start.offset) == std::string_view::npos) continue;
    Heading heading{.delimiter = delimiter, .after = start};
    if (!split(text, delimiter, heading.after, heading.row) || !holds_data(heading.row)) continue;
    heading.known = known_headings(heading.row);
    // Prose splits at spaces too.
    const bool convinces =
        heading.known >= enough_headings && 2 * static_cast<std::size_t>(heading.known) > heading.row.size;
    if (delimiter == ' ' && (!convinces || (best && best->known >= enough_headings))) continue;
    if (!best || heading.merit() > best->merit()) best = std::move(heading);
  }
  return best;
}

void CsvFile::find_header() {
  // With too few known headings anywhere, the likeliest row serves for the error message.
  std::optional<Heading> best;
  // A comment, or a line with other words too, gives way to a header that follows at once.
  bool may_be_title = false;
  for (Cursor start; start.offset < text_.size() && start.line <= most_lines_above_header; ++start.line) {
    const std::size_t end = std::min(text_.find('\n', start.offset), text_.size() - 1) + 1;
    std::optional<Heading> heading = heading_at(start, end);
    const bool is_comment = text_[start.offset] == '#';
    start.offset = end;
    if (!heading) continue;
    const bool better =
        !best || heading->merit() > best->merit() || (may_be_title && heading->merit() == best->merit());
    if (better) {
      may_be_title = heading->known >= enough_headings &&
                     (is_comment || static_cast<std::size_t>(heading->known) < heading->row.size);
      best = std::move(heading);
    }
    // To look on past a header would let a later row hide the data above it.
    if (best->known >= enough_headings && (better ? !may_be_title : !is_comment)) break;
  }
  if (!best) faults_.fail(file_, "the file has no row of column names");
  header_ = std::move(best->row);
  delimiter_ = best->delimiter;
  header_place_ = {file_.origin, header_.cells[0].line, 1};
  first_ = best->after;
  while (header_.size > 1 && trimmed(header_.cells[header_.size - 1].text).empty()) --header_.size;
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

bool CsvFile::holds_data(const Row& row) const {
  const auto cells = std::span(row.cells).first(row.size);
  const auto filled = [](const Cell& cell) { return !trimmed(cell.text).empty(); };
  if (cells[0].text.starts_with('#') && std::ranges::none_of(cells.subspan(1), filled)) return false;
  return std::ranges::any_of(cells, filled);
}

std::optional<std::size_t> CsvFile::column(std::string_view name) const {
  const std::string key = column_key(name);
  const auto first = std::ranges::find(keys_, key);
  if (key.empty() || first == keys_.end()) return std::nullopt;
  if (const auto second = std::find(first + 1, keys_.end(), key); second != keys_.end()) {
    const std::vector<std::string> names = headings();
    const std::size_t a = first - keys_.begin();
    const std::size_t b = second - keys_.begin();
    faults_.fail(
        header_place_,
        names[a] == names[b]
            ? fmt::format("columns {} and {} are both called {}", a + 1, b + 1, excerpt(names[a]))
            : fmt::format("{} and {} could both be the column {}; choose one by its exact name, with "
                          "`columns:` beside `file:`, or with import's option for it",
                          excerpt(names[a]), excerpt(names[b]), excerpt(name)));
  }
  return first - keys_.begin();
}

std::optional<std::size_t> CsvFile::chosen_column(std::string_view name) const {
  const std::vector<std::string> names = headings();
  if (std::ranges::count(names, name) != 1) return column(name);
  return std::ranges::find(names, name) - names.begin();
}

std::vector<std::string> CsvFile::headings() const {
  std::vector<std::string> names;
  names.reserve(header_.size);
  for (std::size_t i = 0; i < header_.size; ++i) names.emplace_back(trimmed(header_.cells[i].text));
  return names;
}

bool CsvFile::next_row() {
  while (next_.offset < text_.size()) {
    if (!split(text_, delimiter_, next_, row_))
      faults_.fail(place_of(row_.size - 1), "this quote is never closed");
    // Files that were joined end to end repeat their header.
    bool repeats_header = !overflows();
    for (std::size_t i = 0; i < header_.size && repeats_header; ++i) {
      repeats_header = cell(i) == trimmed(header_.cells[i].text);
    }
    if (!repeats_header && holds_data(row_)) return true;
  }
  return false;
}

bool CsvFile::overflows() const {
  for (std::size_t i = header_.size; i < row_.size; ++i) {
    if (!cell(i).empty()) return true;
  }
  return false;
}

std::string_view CsvFile::cell(std::size_t column) const {
  return column < row_.size ? trimmed(row_.cells[column].text) : std::string_view();
}

int CsvFile::line() const {
  return row_.cells[0].line;
}

Where CsvFile::place_of(std::size_t column) const {
  const Cell& cell = row_.cells[std::min(column, row_.size - 1)];
  const std::string_view before = std::string_view(text_).substr(0, cell.offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  return {file_.origin, cell.line, where_in(line, line.size(), file_).column};
}

void CsvFile::look_down(std::size_t column, const std::function<bool(std::string_view)>& visit) const {
  Row row;
  for (Cursor at = first_; at.offset < text_.size() && split(text_, delimiter_, at, row);) {
    if (column < row.size && !visit(trimmed(row.cells[column].text))) return;
  }
}

DecimalMark CsvFile::infer_mark(std::size_t column) const {
  DecimalMark mark = DecimalMark::unknown;
  look_down(column, [&](std::string_view text) {
    mark = decimal_mark_of(text);
    return mark == DecimalMark::unknown;
  });
  if (mark != DecimalMark::unknown) return mark;
  // Where commas part the cells, a point is the decimal mark.
  const bool has_point = cell(column).find('.') != std::string_view::npos;
  return delimiter_ == ',' && has_point ? DecimalMark::point : DecimalMark::unknown;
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

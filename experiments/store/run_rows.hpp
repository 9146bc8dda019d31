// A run's record as rows of the database. The caller holds a transaction.
#pragma once

#include <cstdint>
#include <functional>

#include "evaluation/output.hpp"
#include "experiments/store/record.hpp"
#include "experiments/store/sqlite.hpp"

namespace dvmt {

class RunRows {
 public:
  RunRows(Database& database, std::int64_t run) : database_(database), run_(run) {}

  /// Writes the answer, pictures and solutions that have been finished since the last call.
  void add_finished(const Output& output);
  /// Writes all that is left. `complete` is called when the bulk is written: until then the record's times
  /// may still change.
  void add_rest(const RunRecord& record, const std::function<void()>& complete);

  std::int64_t run() const { return run_; }

 private:
  Database& database_;
  std::int64_t run_;
  Output::Position answer_ = 0;
  Output::Position pictures_ = 0;
  Output::Position solutions_ = 0;
};

}  // namespace dvmt

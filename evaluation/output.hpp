// The results that grow with the length of a run, as batches of rows in the order in which they were
// finished. A row is an AnswerPart, a PicturePoint, a NamedSolution, a Progress or a FrameScore.
#pragma once

#include <vector>

#include "evaluation/findings.hpp"
#include "evaluation/output_log.hpp"

namespace dvmt {

class Output {
 public:
  /// How far a reader has come. It stays good when the run goes back to a checkpoint, if the run then gets as
  /// far again, since the same batches come.
  using Position = std::uint64_t;

  template <class Row>
  void add(const std::vector<Row>& batch);

  /// Reads the next batch of these rows. False if there is none yet.
  template <class Row>
  bool read(Position& position, std::vector<Row>& batch) const;

  template <class Row, class Visit>
  void each(Visit&& visit) const {
    std::vector<Row> batch;
    for (Position position = 0; read(position, batch);) {
      for (const Row& row : batch) visit(row);
    }
  }

  OutputLog& log() { return log_; }

 private:
  OutputLog log_;
};

}  // namespace dvmt

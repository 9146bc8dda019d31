#pragma once

namespace dvmt {

/// Running out of memory throws std::bad_alloc, which is reported like any other error. This makes it end the
/// program with the same words and status where no exception can pass, as in a destructor. Call it
/// first, from the main thread.
void report_lack_of_memory();

}  // namespace dvmt

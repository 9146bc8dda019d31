#pragma once

namespace dvmt {

/// Has the allocator ask for transparent huge pages once the program outgrows its first block of memory. A
/// large network spreads over far more small pages than the processor can keep track of.
void prefer_huge_pages();

}  // namespace dvmt

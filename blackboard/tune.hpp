#pragma once
#include <cstdlib>
#define TUNE(n, d)                                                                        \
  ([] {                                                                                   \
    static const double v = std::getenv("T_" #n) ? std::atof(std::getenv("T_" #n)) : (d); \
    return v;                                                                             \
  }())

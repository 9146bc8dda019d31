// The database's tables, and how an older database is brought up to date.
#pragma once

#include <span>
#include <string_view>

#include "experiments/store/sqlite.hpp"

namespace dvmt {

/// Script i takes a database from version i to version i + 1, and an empty database is version 0. A released
/// script never changes: a new version is one more script.
using Migrations = std::span<const std::string_view>;

Migrations schema_migrations();

/// Throws InputError for another program's database, or one of a version past `migrations`.
std::size_t schema_version(const Database& database, Migrations migrations);

/// Runs the scripts that the database lacks, all or none. Several programs may do so at once.
void migrate(Database& database, Migrations migrations);

}  // namespace dvmt

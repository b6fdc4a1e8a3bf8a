// Field output, tables, checkpoints and imported grids. Link the target aderz4::io.
#pragma once

#include <aderz4/io/checkpoint.hpp>
#include <aderz4/io/csv_writer.hpp>
#include <aderz4/io/eos_tables.hpp>
#include <aderz4/io/field_writer.hpp>
#include <aderz4/io/imported_grid.hpp>
#include <aderz4/io/multipole_writer.hpp>
#include <aderz4/io/sxs_writer.hpp>

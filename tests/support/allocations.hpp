#pragma once

/// The calls of operator new so far, on all threads.
long allocation_count();

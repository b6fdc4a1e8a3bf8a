# The first python3 on the PATH may not be the one that has matplotlib.
if(NOT ADERZ4_PYTHON)
  find_program(first_python python3 NO_CACHE)
  foreach(candidate "${first_python}" /usr/bin/python3)
    execute_process(COMMAND "${candidate}" -c "import matplotlib"
      RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(NOT failed)
      set(ADERZ4_PYTHON "${candidate}" CACHE FILEPATH "A Python with matplotlib")
      return()
    endif()
  endforeach()
  message(WARNING "No Python with matplotlib was found, so the examples cannot plot. "
    "Install it, or set ADERZ4_PYTHON.")
  set(ADERZ4_PYTHON python3)
endif()

# What WAMR's component needs for these boards. Its target exists only after project().
include(${CMAKE_CURRENT_LIST_DIR}/find.cmake)

# On the S3 it would take the module's memory from PSRAM alone, and never start on a board that has none.
target_compile_options(${wamr_library} PRIVATE -UWASM_MEM_DUAL_BUS_MIRROR)

# ESP-IDF 6 has this name only where the heap can hold code. No code is put there, so any capability will do.
if(IDF_VERSION_MAJOR GREATER_EQUAL 6 AND NOT CONFIG_HEAP_HAS_EXEC_HEAP)
  target_compile_definitions(${wamr_library} PRIVATE MALLOC_CAP_EXEC=MALLOC_CAP_INVALID)
endif()

# A module that is compiled ahead of time lies on the instruction bus, which the C3 reads only in aligned words. WAMR's
# code for that reads a word's halves through a cast, which GCC would optimise into a module that does not load.
if(CONFIG_FORMGAUGE_AHEAD_OF_TIME AND CONFIG_IDF_TARGET_ESP32C3)
  target_compile_definitions(${wamr_library} PRIVATE WASM_ENABLE_WORD_ALIGN_READ=1)
  target_compile_options(${wamr_library} PRIVATE -fno-strict-aliasing)
endif()

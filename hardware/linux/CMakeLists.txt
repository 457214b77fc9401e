cmake_minimum_required(VERSION 3.16)
project(formgauge-controller C ASM)

get_filename_component(hardware .. ABSOLUTE)
set(FORMGAUGE_MODULE ${hardware}/../build/full.wasm CACHE FILEPATH "The module to embed")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(iwasm REQUIRED)
find_package(Threads REQUIRED)

set(embedded ${hardware}/engines/wamr/module.S)
set_source_files_properties(${embedded} PROPERTIES
  COMPILE_DEFINITIONS MODULE_FILE="${FORMGAUGE_MODULE}"
  OBJECT_DEPENDS ${FORMGAUGE_MODULE})

add_executable(formgauge-controller board.c port.c ${hardware}/shell/shell.c ${hardware}/engines/wamr/engine.c ${embedded})
target_include_directories(formgauge-controller PRIVATE ${hardware}/shell)
target_compile_definitions(formgauge-controller PRIVATE _GNU_SOURCE)
target_compile_options(formgauge-controller PRIVATE -Wall -Wextra -Werror)
# WAMR's assembly files would otherwise make the stack executable.
target_link_options(formgauge-controller PRIVATE -Wl,-z,noexecstack)
target_link_libraries(formgauge-controller PRIVATE iwasm::vmlib Threads::Threads)
install(TARGETS formgauge-controller)

get_filename_component(hardware ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)

idf_component_register(
  SRCS board.c link.c pins.c uart_port.c usb_port.c ${hardware}/shell/plc.c ${hardware}/shell/shell.c
  PRIV_INCLUDE_DIRS ${hardware}/shell ${hardware}/engines/wasm2c)

if(CONFIG_FORMGAUGE_MODULE_FULL)
  set(module ${hardware}/../build/full.wasm)
else()
  set(module ${hardware}/../build/core.wasm)
endif()
if(NOT EXISTS ${module})
  message(FATAL_ERROR "${module} does not exist. Run `npm install` and `npm run build` in formgauge's root first.")
endif()

target_compile_options(${COMPONENT_LIB} PRIVATE -Werror)
# See pins.c.
target_link_libraries(${COMPONENT_LIB} INTERFACE "-Wl,--wrap=esp_panic_handler" "-u __wrap_esp_panic_handler")

if(CONFIG_FORMGAUGE_ENGINE_WASM2C)
  set(translator ${hardware}/engines/wasm2c/translate.mjs)
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
  add_custom_command(OUTPUT ${generated}/module.inc ${generated}/module.h
    COMMAND node ${translator} ${module} ${generated}
    DEPENDS ${translator} ${module}
    VERBATIM)
  target_sources(${COMPONENT_LIB} PRIVATE ${hardware}/engines/wasm2c/engine.c)
  target_include_directories(${COMPONENT_LIB} PRIVATE ${generated})
  set_source_files_properties(${hardware}/engines/wasm2c/engine.c PROPERTIES
    OBJECT_DEPENDS ${generated}/module.inc
    COMPILE_DEFINITIONS "MEMORY_PAGES=${CONFIG_FORMGAUGE_PAGES};MEMORY_ATTRIBUTES=EXT_RAM_BSS_ATTR"
    COMPILE_OPTIONS "-include;esp_attr.h;-ffp-contract=off;-fno-math-errno;--param=max-loop-header-insns=4")
else()
  include(../wamr/find.cmake)
  include(${hardware}/engines/wamr/embed.cmake)
  set(machine "")
  if(CONFIG_FORMGAUGE_AHEAD_OF_TIME)
    set(machine riscv32)
  endif()
  embed_wamr_module(${COMPONENT_LIB} ${module} "${machine}" ${wamr_version})
endif()

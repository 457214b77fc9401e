# Gives `target` the WAMR engine and `module`. `machine` is what wamrc is to compile it for, "native" or "riscv32", or
# empty for the interpreter. The interpreter also serves where no wamrc suits WAMR `wamr_version`.
set(wamr_engine ${CMAKE_CURRENT_LIST_DIR})

function(embed_wamr_module target module machine wamr_version)
  set(ahead_of_time 0)
  if(machine)
    find_program(WAMRC wamrc)
  endif()
  if(machine AND WAMRC)
    # Not a build step, since its outcome chooses the engine.
    set(compiled ${CMAKE_CURRENT_BINARY_DIR}/module.aot)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${module} ${wamr_engine}/compile.mjs)
    execute_process(COMMAND node ${wamr_engine}/compile.mjs ${WAMRC} "${wamr_version}" ${machine} ${module} ${compiled}
      RESULT_VARIABLE status ERROR_VARIABLE problem)
    if(status EQUAL 0)
      set(ahead_of_time 1)
      set(module ${compiled})
      message(STATUS "formgauge: WAMR ahead of time, with ${WAMRC}")
    else()
      message(WARNING "formgauge: WAMR will interpret the module. ${problem}")
    endif()
  else()
    message(STATUS "formgauge: WAMR's interpreter")
  endif()

  target_sources(${target} PRIVATE ${wamr_engine}/engine.c ${wamr_engine}/module.S)
  target_compile_definitions(${target} PRIVATE MODULE_AHEAD_OF_TIME=${ahead_of_time})
  set_source_files_properties(${wamr_engine}/module.S PROPERTIES
    COMPILE_DEFINITIONS MODULE_FILE="${module}"
    OBJECT_DEPENDS ${module})
endfunction()

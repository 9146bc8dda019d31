# Writes the files under web/ as C++ constants into report_web.inc, whenever one of them changes.
function(dvmt_embed_report)
  set(source "")
  foreach(bundle "page;page.html" "style;style.css"
          "run_script;elements.js;charts.js;replay.js;map.js;inspector.js;timeline.js;totals.js;run.js"
          "database_script;elements.js;charts.js;database.js")
    list(POP_FRONT bundle name)
    string(APPEND source "constexpr std::string_view web_${name} =\n")
    foreach(file ${bundle})
      set(path ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/web/${file})
      set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
      file(READ ${path} text)
      string(APPEND source "R\"dvmt_web(${text})dvmt_web\"\n")
    endforeach()
    string(APPEND source ";\n")
  endforeach()
  set(out ${CMAKE_CURRENT_BINARY_DIR}/report_web.inc)
  file(WRITE ${out}.new "${source}")
  file(COPY_FILE ${out}.new ${out} ONLY_IF_DIFFERENT)
  set_property(SOURCE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/page.cpp APPEND PROPERTY
               COMPILE_OPTIONS -I${CMAKE_CURRENT_BINARY_DIR} -Wno-overlength-strings)
endfunction()

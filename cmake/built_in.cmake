# Writes the definitions that src/run/built_in.hpp declares.
set(digests "")
foreach(source IN LISTS SOURCES)
  file(SHA256 ${source} digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 digest "${digests}")
string(SUBSTRING ${digest} 0 12 digest)
file(READ ${BATCH_SCRIPT} script)
file(WRITE ${OUTPUT} "#include \"run/built_in.hpp\"

const char* const meritsweep::program_version = \"${VERSION}+${digest}\";
const char* const meritsweep::requeue_script = R\"script(${script})script\";
")

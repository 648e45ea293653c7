# Runs the manual's examples, page by page: a block marked title=FILE is written to that file, and one marked
# "sh run" is run. Also checks every shipped job, and that the manual's links lead somewhere.
source "$(dirname "$0")/frame.sh"
export PATH=$build_folder:$PATH

examples=0
while IFS= read -r page; do
    mkdir page
    ln -s "$source_folder/jobs" "$source_folder/configs" page/
    awk '/^```/ && inside { if (file) print "END_OF_FILE"; inside = 0; next }
         /^```[a-z]+ title=/ { sub(/.*title=/, ""); print "mkdir -p \"$(dirname " $0 ")\"; cat >" $0 " <<\047END_OF_FILE\047"; inside = file = 1; next }
         /^```sh run/ { print "# example"; inside = 1; file = 0; next }
         inside' "$page" >examples.sh
    examples=$((examples + $(grep -c '^# example' examples.sh || true)))
    (cd page && bash -euo pipefail ../examples.sh) >log 2>&1 </dev/null || { cat log && fail "an example in $page"; }
    rm -r page

    while IFS= read -r target; do
        [[ -e $(dirname "$page")/$target ]] || fail "$page links to $target, which does not exist"
    done < <(sed '/^```/,/^```/d' "$page" | grep -oP '\]\(\K(?!https?:)[^)#]+')
done < <(find "$source_folder/README.md" "$source_folder/docs" -name '*.md')
((examples > 0)) || fail "the manual has no examples"
echo "$examples examples ran"

for job in "$source_folder"/jobs/*.yaml; do
    meritsweep check --no-estimate "$job" >log 2>&1 && continue
    [[ ! -d ${MERITSWEEP_DATA:-} ]] && grep -q MERITSWEEP_DATA log || { cat log && fail "$job"; }
    lacks_data "$(basename "$job") needs MERITSWEEP_DATA"
done

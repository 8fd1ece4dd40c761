# DataFusion's own SQL tests. The failures must be exactly the known ones.
checkout=$(mktemp -d)
trap 'rm -rf "$checkout"' EXIT
suite=$(bash test/conformance/lay-out.sh ../shared "$checkout")
node test/conformance/run.js "$suite" --known test/conformance/known-failures.txt

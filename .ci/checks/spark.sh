# The SQL of toSql on DataFusion, DuckDB and PostgreSQL, and fusebook/spark on a real server.
missing=()
java -version 2>&1 | grep -Eq 'version "(17|21|25)' || missing+=(default-jre-headless)
compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)
if [ ${#missing[@]} -gt 0 ]; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
fi
npm run test:dialects
npm run test:spark

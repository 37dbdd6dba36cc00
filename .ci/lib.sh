# Shared by the scripts beside it.
# shellcheck shell=bash

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the given Debian packages that are missing, and keeps their services from starting.
install_missing() (
  missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  policy=/usr/sbin/policy-rc.d
  if [[ ! -e $policy ]]; then
    trap 'as_root rm -f "$policy"' EXIT
    printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$policy"
  fi
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
)

# Repeats a command until it succeeds, for two minutes at most.
eventually() {
  local deadline=$((SECONDS + 120))
  until "$@" >/dev/null 2>&1; do
    if ((SECONDS > deadline)); then
      echo "Gave up waiting for: $*" >&2
      return 1
    fi
    sleep 0.2
  done
}

# The README's three requests, and what they should leave behind. The caller defines `request PATH [CURL OPTIONS]`.
first_minute() {
  request /api/phones/alice/register -X POST | expect '.registration.state == "registered"'
  request /api/phones/alice/invite -d '{"to": "echo"}' | expect '.state == "established"'
  request '/api/calls/latest?wait=10s&heard=true' | expect '.audio.heard'
  request /api/calls/latest/bye -X POST | expect '.state == "ended"'
  request '/api/messages?method=BYE&status=200' | expect '.items | length > 0'
  request / | grep -i '<title>.*rung' >/dev/null
  echo "The first minute works."
}

expect() {
  local json
  json=$(cat)
  if [[ $(jq "$1" <<<"$json") != true ]]; then
    echo "Expected $1 of: $json" >&2
    return 1
  fi
}

// Each asks `yangway completion --line`, whose first line is "files", "words" or "starts". What
// follows may come from a server, so neither script lets the shell expand it.

export const BASH = `_yangway() {
  local kind
  COMPREPLY=()
  { read -r kind && mapfile -t COMPREPLY; } < <(
    "\${1/#\\~/$HOME}" completion bash --line="\${COMP_LINE:0:COMP_POINT}" --replaces="$2" \\
      </dev/null 2>/dev/null
  )
  case $kind in
    files) compopt -o default ;;
    starts) compopt -o nospace ;;
  esac
}
complete -F _yangway yangway
`;

export const ZSH = `#compdef yangway
_yangway() {
  local -a found
  local line="\${(j: :)words[1,CURRENT-1]} $QIPREFIX$PREFIX"
  found=("\${(@f)$(\${~words[1]} completion zsh --line="$line" </dev/null 2>/dev/null)}")
  local kind=$found[1]
  shift found
  case $kind in
    files) compset -P '--*='; _files ;;
    words) _describe yangway found ;;
    starts) _describe yangway found -S '' ;;
  esac
}
if [[ $funcstack[1] == _yangway ]]; then
  _yangway "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
  compdef _yangway yangway
fi
`;

# The package is the folder above. Pointing at it avoids a symlink loop in src/.
build:
  base-paths: [..]
test:
  base-paths: [..]
list:
  base-paths: [..]

version: v2
lint:
  use: [STANDARD]
breaking:
  use: [FILE]
  # The snapshot has no go_package. The option is not on the wire.
  except: [FILE_SAME_GO_PACKAGE]

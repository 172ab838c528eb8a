# For .proto files outside proto/, which sit beside the code that uses them.
version: v2
lint:
  use:
    - BASIC
  except:
    - PACKAGE_DIRECTORY_MATCH

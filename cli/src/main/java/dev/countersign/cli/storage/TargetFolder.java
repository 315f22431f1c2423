package dev.countersign.cli.storage;

import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;

/** A local folder that remote names are written into. No name, and no link in it, leads outside. */
record TargetFolder(Path root) {
  /** Makes the folders on the way, and returns where the file belongs. */
  Path file(String name) throws IOException {
    List<String> parts = parts(name);
    Path file = folder(parts.subList(0, parts.size() - 1)).resolve(parts.get(parts.size() - 1));
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
        && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      throw inTheWay(file, "a plain file");
    }
    return file;
  }

  /** Makes the folder for a name that is empty or ends in a slash. */
  Path folder(String name) throws IOException {
    return folder(name.isEmpty() ? List.of() : parts(name.substring(0, name.length() - 1)));
  }

  private Path folder(List<String> parts) throws IOException {
    Path folder = Files.isDirectory(root) ? root : Files.createDirectories(root);
    for (String part : parts) {
      folder = folder.resolve(part);
      try {
        Files.createDirectory(folder);
      } catch (FileAlreadyExistsException e) {
        if (!Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
          throw inTheWay(folder, "a folder");
        }
      }
    }
    return folder;
  }

  private List<String> parts(String name) {
    List<String> parts = List.of(name.split("/", -1));
    if (!parts.stream().allMatch(this::isFileName)) {
      throw new Failure(
          ExitCode.LOCAL, "not saved, because this name cannot be a path inside the target folder");
    }
    return parts;
  }

  /**
   * Asks the platform too, since on Windows a backslash or a drive letter would leave the folder.
   */
  private boolean isFileName(String part) {
    if (part.matches("\\.{0,2}")
        || part.chars().anyMatch(c -> Character.isISOControl(c) && c != '\t')) {
      return false;
    }
    try {
      Path path = root.getFileSystem().getPath(part);
      return path.getRoot() == null && path.getNameCount() == 1 && path.toString().equals(part);
    } catch (InvalidPathException e) {
      return false;
    }
  }

  private static Failure inTheWay(Path path, String wanted) {
    String what = Files.isSymbolicLink(path) ? "a symbolic link" : "not " + wanted;
    return new Failure(ExitCode.LOCAL, "not saved, because " + path + " is " + what);
  }
}

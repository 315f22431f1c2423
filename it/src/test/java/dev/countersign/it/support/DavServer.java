package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.Programs;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A WebDAV program, and how to run it for a {@link DavShare}. */
public interface DavServer {
  /** The folder to serve at {@code /dav}, and its one user. */
  record Site(String name, Path folder, int port, String user, String key) {
    String address() {
      return Ports.HOST + ":" + port;
    }

    /** A path for one of the server's own files, outside the folder that it serves. */
    Path beside(String file) {
      return folder.resolveSibling(name + "." + file);
    }

    Path write(String file, String text) {
      return Testbed.unchecked(() -> Files.writeString(beside(file), text));
    }

    Path htpasswd() {
      byte[] hash =
          Testbed.unchecked(() -> MessageDigest.getInstance("SHA-1").digest(key.getBytes(UTF_8)));
      return write("htpasswd", user + ":{SHA}" + Base64.getEncoder().encodeToString(hash) + "\n");
    }

    Launch launch(List<String> command, Map<String, String> settings) {
      return new Launch(name, command, settings, StopSignal.TERM);
    }
  }

  Launch launch(Site site);

  /** Debian's rclone. */
  static DavServer rclone(String... moreFlags) {
    return site -> rcloneOn(Needs.program("rclone"), site.folder().toString(), site, moreFlags);
  }

  /** The rclone of conda-forge. */
  static DavServer currentRclone(String... moreFlags) {
    String program = Needs.program(Needs.variable("CONDA_PROGRAMS") + "/rclone");
    return site -> rcloneOn(program, site.folder().toString(), site, moreFlags);
  }

  /** Serves any remote, which may wrap the site's folder. */
  static Launch rcloneOn(String program, String remote, Site site, String... moreFlags) {
    List<String> command =
        List.of(
            program,
            "serve",
            "webdav",
            remote,
            "--addr=" + site.address(),
            "--baseurl=/dav",
            "--dir-cache-time=0s",
            "--cache-dir=" + site.beside("cache"),
            "--config=/dev/null");
    return site.launch(
        Programs.concat(command, List.of(moreFlags)),
        Map.of("RCLONE_USER", site.user(), "RCLONE_PASS", site.key()));
  }

  /** Apache's mod_dav, configured as the manual says. */
  static DavServer apache() {
    return apache("DirectoryIndex disabled");
  }

  /** Apache's mod_dav beside mod_dir, as Debian has it, with these directives for the folder. */
  static DavServer apache(String directives) {
    String program = Needs.program("/usr/sbin/apache2");
    String modules =
        Stream.of(
                "mpm_event authn_core authn_file auth_basic authz_core authz_user alias dir dav dav_fs"
                    .split(" "))
            .map(
                name ->
                    "LoadModule %s_module /usr/lib/apache2/modules/mod_%s.so".formatted(name, name))
            .collect(Collectors.joining("\n"));
    return site -> {
      Path home = Testbed.unchecked(() -> Files.createDirectory(site.beside("apache")));
      String settings =
          """
          %s
          ServerName localhost
          Listen %s
          PidFile pid
          ErrorLog "|/bin/cat"
          DavLockDB locks
          DocumentRoot .
          Alias /dav "%s"
          <FilesMatch "^\\.ht">
            Require all denied
          </FilesMatch>
          <Directory "%s">
            Dav On
            AuthType Basic
            AuthName share
            AuthUserFile "%s"
            Require valid-user
            %s
          </Directory>
          """
              .formatted(
                  modules,
                  site.address(),
                  site.folder(),
                  site.folder(),
                  site.htpasswd(),
                  directives);
      List<String> command =
          List.of(
              program,
              "-DFOREGROUND",
              "-d",
              home.toString(),
              "-f",
              site.write("conf", settings).toString());
      return site.launch(Programs.concat(withoutRoot(), command), Map.of());
    };
  }

  /** nginx with its dav and dav-ext modules. */
  static DavServer nginx() {
    Path module = Path.of("/usr/lib/nginx/modules/ngx_http_dav_ext_module.so");
    Needs.that(Files.exists(module), "nginx's module dav-ext is not installed");
    return site ->
        Nginx.launch(
            "load_module " + module + ";",
            """
            server {
              listen %s;
              location /dav/ {
                alias "%s/";
                dav_methods PUT DELETE MKCOL MOVE;
                dav_ext_methods PROPFIND OPTIONS;
                client_max_body_size 0;
                auth_basic share;
                auth_basic_user_file "%s";
              }
            }
            """
                .formatted(site.address(), site.folder(), site.htpasswd()));
  }

  /** sabre/dav, which Nextcloud is built on. It asks for no password. */
  static DavServer sabre() {
    return sabre("");
  }

  /** The PHP statements can give {@code $server} listeners before it answers. */
  static DavServer sabre(String statements) {
    String php = Needs.program("php");
    Path library = Path.of("/usr/share/php/Sabre/autoload.php");
    Needs.that(Files.exists(library), "sabre/dav is not installed");
    return site -> {
      String script =
          """
          <?php
          error_reporting(E_ERROR);
          require '%s';
          $folder = '%s';
          $server = new Sabre\\DAV\\Server(new Sabre\\DAV\\FSExt\\Directory($folder));
          $server->setBaseUri('/dav/');
          %s
          $server->exec();
          """
              .formatted(library, site.folder(), statements);
      // PHP leaves its workers running when it is stopped; timeout passes the signal to them all.
      return site.launch(
          List.of(
              "timeout",
              "1d",
              php,
              "-q",
              "-S",
              site.address(),
              site.write("php", script).toString()),
          Map.of("PHP_CLI_SERVER_WORKERS", "4"));
    };
  }

  /** Apache does not serve as root, so it runs as PostgreSQL does in the stack. */
  private static List<String> withoutRoot() {
    if (!System.getProperty("user.name").equals("root")) {
      return List.of();
    }
    Optional<List<String>> prefix =
        Stream.of(
                "unshare --user",
                "setpriv --reuid=65534 --regid=65534 --clear-groups --securebits=+no_setuid_fixup --inh-caps=-all,+dac_override --ambient-caps=+dac_override")
            .map(words -> List.of(words.split(" ")))
            .filter(words -> Programs.succeeds(Programs.concat(words, List.of("true"))))
            .findFirst();
    Needs.that(prefix.isPresent(), "as root, Apache needs a working unshare or setpriv");
    return prefix.orElseThrow();
  }
}

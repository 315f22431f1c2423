package dev.countersign.service.settings;

/** A setting that is missing or wrong. The message names it, and never holds a secret. */
public final class SettingException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String setting;

  public SettingException(String name, String complaint) {
    super(name + " " + complaint);
    this.setting = name;
  }

  public String setting() {
    return setting;
  }
}

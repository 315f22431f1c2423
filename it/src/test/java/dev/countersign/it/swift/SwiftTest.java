package dev.countersign.it.swift;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import io.restassured.specification.RequestSpecification;
import java.util.List;

/** A fresh account with a container {@code c}, for tests of the Swift API. */
abstract class SwiftTest {
  final Cp cp = Cp.shared();
  final Account account = cp.newAccount();
  final String container = account.container("c");

  RequestSpecification owner() {
    return account.asOwner();
  }

  String path(String within) {
    return account.path(within);
  }

  /** What the owner reads. */
  String text(String within) {
    return owner().get(path(within)).then().statusCode(200).extract().asString();
  }

  /** The names in the owner's plain listing of {@code /c}. */
  List<String> names(String query) {
    return owner().get(container + "?format=plain&" + query).asString().lines().toList();
  }

  String sessionHeader() {
    return "X-Auth-Token: " + account.owner().session();
  }
}

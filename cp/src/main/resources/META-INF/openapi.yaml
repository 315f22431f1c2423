openapi: 3.1.0
info:
  title: Countersign Cloud Provider
  version: 0.1.0
  description: >-
    The JSON routes of the CP. Data lies under `/v1/`, which is the OpenStack Swift object API. A
    request body is read as JSON whatever its Content-Type, and an unknown member is refused by name.
tags:
  - name: tokens
  - name: guards
    description: For the account's owner alone.
  - name: operator
paths:
  /.well-known/countersign-cp:
    get:
      operationId: getDescriptor
      tags: [tokens]
      summary: The CP's key, and the origins at which to believe it
      security: []
      responses:
        "200":
          description: A compact JWS whose header holds the key, and whose payload lists `origins`.
          content: {application/jose: {schema: {type: string}}}
  /.well-known/jwks.json:
    get:
      operationId: getKeys
      tags: [tokens]
      summary: The public keys that events are signed with
      security: []
      responses:
        "200":
          description: A JWK set. Each `kid` is the key's RFC 7638 thumbprint.
          content:
            application/json:
              schema:
                type: object
                required: [keys]
                properties:
                  keys: {type: array, items: {type: object}}
  /auth/v1.0:
    get:
      operationId: signIn
      tags: [tokens]
      summary: Sign in as a CP user
      security: [{key: []}]
      parameters:
        - {name: X-Auth-User, in: header, required: true, description: "`account:user`", schema: {type: string}}
      responses:
        "200":
          description: A session that lasts one day.
          headers:
            X-Auth-Token: {schema: {type: string}}
            X-Storage-Url: {schema: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /tokens:
    post:
      operationId: askForTokens
      tags: [tokens]
      summary: Messages 1 and 2, with no effect on data
      security: [{}, {tokens: []}]
      requestBody:
        required: true
        description: At most 16 KiB.
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [operation, path]
              properties:
                operation: {$ref: "#/components/schemas/Operation"}
                path:
                  type: string
                  description: Percent-encoded. For `list`, what follows the container is the prefix.
                  examples: [/v1/acme/reports/q3.pdf]
      responses:
        "201":
          description: The challenges that the tokens in the request do not yet meet.
          content:
            application/json:
              schema:
                type: object
                properties:
                  require: {enum: [any, all]}
                  challenges:
                    type: array
                    maxItems: 8
                    items: {type: object, properties: {policy: {type: string}, token: {type: string}}}
        default: {$ref: "#/components/responses/Problem"}
  /tokens/self:
    description: About the first consumer's token in `X-Auth-Token`.
    get:
      operationId: describeToken
      tags: [tokens]
      summary: Describe an authenticated token
      security: [{tokens: []}]
      responses:
        "200": {$ref: "#/components/responses/Token"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: authenticateToken
      tags: [tokens]
      summary: Message 5, with no effect on data
      security: [{tokens: []}]
      parameters:
        - {name: Countersign-Level, in: header, required: true, schema: {$ref: "#/components/schemas/Level"}}
        - {name: Countersign-Lifetime, in: header, required: true, schema: {type: integer, minimum: 1}}
        - {name: Countersign-Signature, in: header, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Token"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: dropToken
      tags: [tokens]
      summary: Drop a token for good, or end a session that is sent alone
      security: [{tokens: []}]
      responses:
        "204": {description: Dropped.}
        default: {$ref: "#/components/responses/Problem"}
  /tokens/self/s3-credentials:
    post:
      operationId: getS3Credentials
      tags: [tokens]
      summary: S3 credentials that stand for the tokens and the session in the request, and end with them
      security: [{tokens: []}]
      parameters:
        - name: account
          in: query
          description: The account that they reach at the CP's root URL. The default is that of `only.path`, or an owner's own.
          schema: {type: string}
      requestBody:
        description: At most 16 KiB.
        content:
          application/json:
            schema: {type: object, additionalProperties: false, properties: {only: {$ref: "#/components/schemas/Only"}}}
      responses:
        "200":
          description: The form that AWS tools expect from a `credential_process`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  Version: {const: 1}
                  AccessKeyId: {type: string}
                  SecretAccessKey: {type: string}
                  SessionToken: {type: string}
                  Expiration: {type: string, format: date-time}
                  Narrowed: {const: true, description: Present if `only` takes anything away.}
        default: {$ref: "#/components/responses/Problem"}
  /access-keys:
    post:
      operationId: createAccessKey
      tags: [tokens]
      summary: Trades tokens or an owner's session for a key and a secret that need no session token
      security: [{tokens: []}]
      parameters:
        - name: account
          in: query
          description: The default is that of `only.path`, an owner's own, or the only one whose guards accept the tokens.
          schema: {type: string}
      requestBody:
        description: At most 16 KiB.
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                name: {type: string, maxLength: 128, description: The CP and the account's owner see it.}
                only: {$ref: "#/components/schemas/Only"}
      responses:
        "201":
          description: The key. Its secret is never shown again, and an owner's has no expiration.
          content:
            application/json:
              schema:
                type: object
                properties:
                  AccessKeyId: {type: string, minLength: 20, maxLength: 20}
                  SecretAccessKey: {type: string, minLength: 40, maxLength: 40}
                  Expiration: {type: string, format: date-time}
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: listAccessKeys
      tags: [tokens]
      summary: The keys of the owner's account, also those of consumers
      security: [{tokens: []}]
      parameters:
        - {name: account, in: query, description: The default is the owner's own., schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Marker"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  next: {type: string}
                  access_keys:
                    type: array
                    items:
                      type: object
                      properties:
                        id: {type: string}
                        name: {type: string}
                        user: {type: string, description: The CP user of an owner's key.}
                        policy: {type: string, description: The policy of a consumer's first token.}
                        only: {$ref: "#/components/schemas/Only"}
                        created: {type: string, format: date-time}
                        expires: {type: string, format: date-time}
                        last_used: {type: string, format: date-time}
        default: {$ref: "#/components/responses/Problem"}
  /access-keys/{id}:
    delete:
      operationId: deleteAccessKey
      tags: [tokens]
      summary: Ends a key, for its account's owner, a token that it stands on, or a consumer's key itself
      security: [{tokens: []}, {accessKey: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Problem"}
  /recalls:
    post:
      operationId: recallTokens
      tags: [tokens]
      summary: End tokens early, as the ACP that granted them
      security: []
      requestBody:
        required: true
        description: >-
          A compact JWS of at most 128 KiB. Its header has `alg`, the ACP's key as `jwk`, and the `typ`
          `countersign-recall`. Its payload has `cp`, `policy`, `serial` and, unless all of the
          policy's tokens are to end, the hashes of up to 1,000 as `tokens`.
        content: {application/jose: {schema: {type: string}}}
      responses:
        "204": {description: "Committed, whether or not any token matched."}
        default: {$ref: "#/components/responses/Problem"}
  /guards/{account}:
    parameters:
      - $ref: "#/components/parameters/Account"
    get:
      operationId: getAccountGuard
      tags: [guards]
      summary: The account's own guard, or with `list` all of its guards
      security: [{tokens: []}]
      parameters:
        - {name: list, in: query, allowEmptyValue: true, schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Marker"
      responses:
        "200":
          description: The guard, or a page of guards.
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Guard"
                  - type: object
                    required: [guards]
                    properties:
                      guards:
                        type: array
                        items:
                          type: object
                          properties: {path: {type: string}, guard: {$ref: "#/components/schemas/Guard"}}
                      next: {type: string}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putAccountGuard
      tags: [guards]
      summary: Set the account's guard
      parameters:
        - {name: exact, in: query, allowEmptyValue: true, description: Sets it even if it looks like a slip., schema: {type: string}}
      security: [{tokens: []}]
      requestBody: {$ref: "#/components/requestBodies/Guard"}
      responses:
        "200": {$ref: "#/components/responses/Guard"}
        "201": {$ref: "#/components/responses/Guard"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteAccountGuard
      tags: [guards]
      summary: Remove the account's guard
      security: [{tokens: []}]
      responses:
        "204": {description: Removed.}
        default: {$ref: "#/components/responses/Problem"}
  /guards/{account}/{name}:
    parameters:
      - $ref: "#/components/parameters/Account"
      - name: name
        in: path
        required: true
        description: "`container`, `container/folder/` or `container/object`."
        schema: {type: string}
    get:
      operationId: getGuard
      tags: [guards]
      summary: The guard on exactly this name
      security: [{tokens: []}]
      responses:
        "200": {$ref: "#/components/responses/Guard"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putGuard
      tags: [guards]
      summary: Set a guard, whether or not the data exists
      description: >-
        A name that exists only with a slash added or dropped gets 409, with that path in `suggestion`.
        A policy URI that seems miscopied gets 400.
      parameters:
        - {name: exact, in: query, allowEmptyValue: true, description: Sets it even if it looks like a slip., schema: {type: string}}
      security: [{tokens: []}]
      requestBody: {$ref: "#/components/requestBodies/Guard"}
      responses:
        "200": {$ref: "#/components/responses/Guard"}
        "201": {$ref: "#/components/responses/Guard"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteGuard
      tags: [guards]
      summary: Remove a guard
      security: [{tokens: []}]
      responses:
        "204": {description: Removed.}
        default: {$ref: "#/components/responses/Problem"}
  /admin/accounts:
    get:
      operationId: listAccounts
      tags: [operator]
      summary: List accounts
      security: [{operator: []}]
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Marker"
      responses:
        "200":
          description: A page of accounts.
          content:
            application/json:
              schema:
                type: object
                properties:
                  accounts: {type: array, items: {$ref: "#/components/schemas/Account"}}
                  next: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /admin/accounts/{account}:
    parameters:
      - $ref: "#/components/parameters/Account"
    get:
      operationId: getAccount
      tags: [operator]
      summary: Describe an account
      security: [{operator: []}]
      responses:
        "200": {$ref: "#/components/responses/Account"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: setQuota
      tags: [operator]
      summary: Set the account's quota, or with an empty object remove it
      security: [{operator: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties: {quota_bytes: {type: integer, format: int64, minimum: 0}}
      responses:
        "200": {$ref: "#/components/responses/Account"}
        default: {$ref: "#/components/responses/Problem"}
  /admin/accounts/{account}/users:
    parameters:
      - $ref: "#/components/parameters/Account"
    get:
      operationId: listUsers
      tags: [operator]
      summary: List an account's CP users with their usage
      security: [{operator: []}]
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Marker"
      responses:
        "200":
          description: A page of users.
          content:
            application/json:
              schema:
                type: object
                properties:
                  users: {type: array, items: {$ref: "#/components/schemas/User"}}
                  next: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /admin/accounts/{account}/users/{user}:
    parameters:
      - $ref: "#/components/parameters/Account"
      - {name: user, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    get:
      operationId: getUser
      tags: [operator]
      summary: Describe a CP user
      security: [{operator: []}]
      responses:
        "200": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putUser
      tags: [operator]
      summary: Make or change a CP user; the first makes the account
      security: [{operator: []}]
      requestBody:
        required: true
        description: At most 16 KiB. An absent member keeps its value. A new key ends the user's sessions.
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                key: {type: string, minLength: 8, maxLength: 1024}
                owner: {type: boolean, default: false}
      responses:
        "200": {$ref: "#/components/responses/User"}
        "201": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteUser
      tags: [operator]
      summary: Delete a CP user and its usage counts; the account's data stays
      security: [{operator: []}]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Problem"}
  /admin/scrub:
    post:
      operationId: scrub
      tags: [operator]
      summary: Check the next batch of stored objects against their checksums
      security: [{operator: []}]
      parameters:
        - $ref: "#/components/parameters/Marker"
      responses:
        "200":
          description: What was checked. Repeat with `next` as the marker until there is none.
          content:
            application/json:
              schema:
                type: object
                properties:
                  checked: {type: integer}
                  bytes: {type: integer, format: int64}
                  damaged:
                    type: array
                    items:
                      type: object
                      properties:
                        path: {type: string}
                        version: {type: string, description: Absent for a null version.}
                        problem: {type: string}
                  next: {type: string}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    tokens:
      type: apiKey
      in: header
      name: X-Auth-Token
      description: Up to 8 tokens, separated by commas, of which one may be a CP user's session.
    key: {type: apiKey, in: header, name: X-Auth-Key}
    accessKey: {type: http, scheme: basic}
    operator: {type: http, scheme: bearer}
  parameters:
    Account: {name: account, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    Marker: {name: marker, in: query, description: The `next` of the page before., schema: {type: string}}
  requestBodies:
    Guard:
      required: true
      description: At most 128 KiB.
      content: {application/json: {schema: {$ref: "#/components/schemas/Guard"}}}
  responses:
    Account:
      description: The account.
      content: {application/json: {schema: {$ref: "#/components/schemas/Account"}}}
    User:
      description: The user. The status is 201 when it is new.
      content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}
    Guard:
      description: The guard. The status is 201 when the name had none.
      content: {application/json: {schema: {$ref: "#/components/schemas/Guard"}}}
    Token:
      description: The token is authenticated.
      content:
        application/json:
          schema:
            type: object
            properties:
              policy: {type: string}
              level: {$ref: "#/components/schemas/Level"}
              expires_in: {type: integer, description: Seconds.}
    Problem:
      description: An RFC 9457 problem whose `detail` names the cause.
      content:
        application/problem+json:
          schema:
            type: object
            properties: {detail: {type: string}, title: {type: string}, status: {type: integer}}
  schemas:
    Name: {type: string, pattern: "^[A-Za-z0-9_][A-Za-z0-9_.@-]{0,255}$"}
    Level: {type: integer, minimum: 0, maximum: 255}
    Operation: {enum: [read, list, write, delete, manage]}
    Account:
      type: object
      properties:
        name: {type: string}
        quota_bytes: {type: integer, format: int64}
        public_traffic:
          type: object
          description: What its public guards have served, if anything.
          properties: {requests: {type: integer, format: int64}, bytes_out: {type: integer, format: int64}}
    Only:
      type: object
      description: Narrows credentials, and never widens them.
      additionalProperties: false
      minProperties: 1
      properties:
        path: {type: string, description: "Percent-encoded, as in `/v1/account/container/folder/`."}
        operations: {type: array, minItems: 1, maxItems: 5, items: {$ref: "#/components/schemas/Operation"}}
    User:
      type: object
      properties:
        name: {type: string}
        owner: {type: boolean}
        requests: {type: integer, format: int64}
        bytes_in: {type: integer, format: int64}
        bytes_out: {type: integer, format: int64}
    Guard:
      type: object
      additionalProperties: false
      properties:
        require: {enum: [any, all], default: any}
        public: {type: array, maxItems: 5, items: {enum: [read, list]}, description: What needs no token.}
        inherit: {type: boolean, default: false, description: Also allows what the wider guards would.}
        rules:
          type: array
          description: Only a public guard may have none.
          maxItems: 8
          items:
            type: object
            additionalProperties: false
            required: [policy, keys, allow]
            properties:
              policy: {type: string, format: uri, maxLength: 512}
              keys:
                type: array
                minItems: 1
                maxItems: 8
                items: {type: object, description: "A public JWK: Ed25519, P-256, or RSA of 2048 to 8192 bits."}
              allow:
                type: object
                description: The Access Table. An empty list admits nobody.
                minProperties: 1
                propertyNames: {$ref: "#/components/schemas/Operation"}
                additionalProperties: {type: array, maxItems: 256, items: {$ref: "#/components/schemas/Level"}}

# OpenApiTest holds this file to the controllers: their routes, parameters and fields.
# For client generators it has no YAML aliases, and a field of two types has its default under one of them.
openapi: 3.1.0
info:
  title: Rung
  version: 0.1.0
  license: {name: Apache-2.0, identifier: Apache-2.0}
  description: |
    A SIP phone that you drive over HTTP. The examples use the built-in lab server, so they work as they stand:
    register `alice`, invite `echo`, then say bye to the call `latest`. [The page](/) draws each message.

    - A command waits for its SIP outcome. 2xx: it did what it says. 502: the peer refused. 504: no final answer in
      time. 409: not possible in this state. 503: a limit was reached.
    - A body is read as JSON whatever its Content-Type, and may be absent when no field is required.
    - An unknown parameter or field is a 400, and a condition that is not met a 504.
    - A duration is `500ms`, `5s`, `2m` or a number of seconds.
servers:
  - url: /
security:
  - token: []
  - {}
tags:
  - {name: Phones, description: "Accounts, and what they send outside a call"}
  - {name: Calls}
  - {name: Messages, description: Every SIP message as it crossed a socket}
  - {name: Flows, description: The messages of one Call-ID}
  - {name: Imports, description: "Other people's traffic: captures, logs and HEP"}
  - {name: Monitors, description: A scenario or a line check on a schedule}
  - {name: Hosts, description: Names for the addresses on the ladder}
  - {name: Runs, description: "Scenarios: tests whose steps are these commands"}
  - {name: Loads, description: Many calls on a schedule}
  - {name: Service}

paths:
  /api/phones:
    get:
      tags: [Phones]
      operationId: listPhones
      summary: List phones by name
      parameters:
        - {name: state, in: query, schema: {$ref: "#/components/schemas/RegistrationState"}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of phones
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Phone"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/phones/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}, example: carol}
    put:
      tags: [Phones]
      operationId: putPhone
      summary: Create or replace a phone
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Phone"}
            example: {address: "sip:carol@rung.test", server: "127.0.0.1:5080", password: rung-practice, answer: auto}
      responses:
        "200": {$ref: "#/components/responses/Phone"}
        "201": {$ref: "#/components/responses/Phone"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Phones]
      operationId: getPhone
      summary: Show a phone, or wait for its registration's state
      parameters:
        - {name: state, in: query, description: What it must be, schema: {$ref: "#/components/schemas/RegistrationState"}}
        - $ref: "#/components/parameters/wait"
      responses:
        "200": {$ref: "#/components/responses/Phone"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Phones]
      operationId: deletePhone
      summary: Hang up, unregister and remove a phone
      parameters:
        - $ref: "#/components/parameters/async"
      responses:
        "202": {$ref: "#/components/responses/Phone"}
        "204": {description: The phone is gone}
        default: {$ref: "#/components/responses/Problem"}
  /api/phones/{name}/register:
    parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/async"
    post:
      tags: [Phones]
      operationId: register
      summary: Register
      requestBody:
        content:
          application/json:
            schema:
              allOf: [{$ref: "#/components/schemas/Command"}]
              properties:
                expires: {anyOf: [{type: string}, {type: number, default: 3600}], description: How long to ask for}
                stateless: {$ref: "#/components/schemas/Stateless"}
            examples:
              in a transaction: {value: {expires: 600}}
              stateless: {value: {stateless: true}}
      responses:
        "200": {$ref: "#/components/responses/Phone"}
        "202": {$ref: "#/components/responses/Phone"}
        default: {$ref: "#/components/responses/Problem"}
  /api/phones/{name}/unregister:
    parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/async"
    post:
      tags: [Phones]
      operationId: unregister
      summary: Remove the registration
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Patience"}
            example: {timeout: 5s}
      responses:
        "200": {$ref: "#/components/responses/Phone"}
        "202": {$ref: "#/components/responses/Phone"}
        default: {$ref: "#/components/responses/Problem"}
  /api/phones/{name}/invite:
    parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/async"
    post:
      tags: [Phones]
      operationId: invite
      summary: Place a call
      description: Returns when the call is answered. One that is not answered within `timeout` is cancelled.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [{$ref: "#/components/schemas/Command"}, {$ref: "#/components/schemas/AudioChoice"}]
              required: [to]
              properties:
                to: {$ref: "#/components/schemas/Address"}
                sdp: {type: string, description: An offer of your own in place of Rung's}
                ack: {type: boolean, default: true, description: "False withholds the ACK of the 2xx, to see what the callee does"}
            examples:
              echo: {value: {to: echo}}
              expect a refusal: {value: {to: "486", expect: 486}}
              recorded, with a header: {value: {to: echo, record: true, headers: {X-Ticket: "4711"}}}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/phones/{name}/requests:
    parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/async"
    post:
      tags: [Phones]
      operationId: phoneRequest
      summary: Send any other request
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [{$ref: "#/components/schemas/Request"}]
              properties:
                to: {$ref: "#/components/schemas/Address"}
                flow: {type: string, description: "The flow of an earlier SUBSCRIBE, to send inside its dialog"}
                refresh: {type: boolean, default: false, description: Keep this SUBSCRIBE's subscription up}
            examples:
              options: {value: {method: OPTIONS, to: echo}}
              message: {value: {method: MESSAGE, to: bob, body: Hello}}
              subscribe: {value: {method: SUBSCRIBE, headers: {Event: message-summary}, refresh: true}}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        "202": {$ref: "#/components/responses/Answer"}
        default: {$ref: "#/components/responses/Problem"}
  /api/phones/{name}/subscriptions:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      tags: [Phones]
      operationId: listSubscriptions
      summary: List a phone's subscriptions
      parameters:
        - {name: state, in: query, schema: {$ref: "#/components/schemas/SubscriptionState"}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of subscriptions
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Subscription"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/phones/{name}/subscriptions/{id}:
    parameters:
      - $ref: "#/components/parameters/name"
      - {name: id, in: path, required: true, schema: {type: string}}
    delete:
      tags: [Phones]
      operationId: unsubscribe
      summary: End a subscription
      parameters:
        - $ref: "#/components/parameters/async"
      responses:
        "202":
          description: The subscription, as it was
          content: {application/json: {schema: {$ref: "#/components/schemas/Subscription"}}}
        "204": {description: It has ended}
        default: {$ref: "#/components/responses/Problem"}
  /api/phones/{name}/check:
    parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/async"
    post:
      tags: [Phones]
      operationId: check
      summary: Check the line, step by step
      description: Runs DNS, transport, OPTIONS and registration and, given `to`, a call, audio and hang-up.
      parameters:
        - $ref: "#/components/parameters/format"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                to: {$ref: "#/components/schemas/Address"}
                timeout: {$ref: "#/components/schemas/Duration", description: For each request}
                register: {type: boolean, default: true, description: False for a trunk that takes no registration}
            example: {to: echo}
      responses:
        "200":
          description: Every step passed
          content: {application/json: {schema: {$ref: "#/components/schemas/Report"}}, application/xml: {}}
        "202": {description: The check has begun}
        "502":
          description: A step failed
          content: {application/json: {schema: {$ref: "#/components/schemas/Report"}}, application/xml: {}}
        default: {$ref: "#/components/responses/Problem"}

  /api/calls:
    get:
      tags: [Calls]
      operationId: listCalls
      summary: List calls, newest first
      parameters:
        - $ref: "#/components/parameters/phone"
        - {name: state, in: query, schema: {$ref: "#/components/schemas/CallState"}}
        - {name: direction, in: query, schema: {type: string, enum: [outgoing, incoming]}}
        - {name: flow, in: query, description: A flow's id, schema: {type: string}}
        - {name: load, in: query, description: A load run's id, schema: {type: string}}
        - {name: failed, in: query, description: Whether the call ended in a refusal or a fault, schema: {type: boolean}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of calls
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Call"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}:
    get:
      tags: [Calls]
      operationId: getCall
      summary: Show a call, or wait for a state, digits or sound
      parameters:
        - $ref: "#/components/parameters/id"
        - {name: state, in: query, description: What it must be, schema: {$ref: "#/components/schemas/CallState"}}
        - {name: dtmf, in: query, description: Digits that must have arrived, schema: {type: string}}
        - {name: heard, in: query, description: "Whether sound must have arrived, or must not have", schema: {type: boolean}}
        - name: heardAfterAnswer
          in: query
          description: "The same after the answer, so early media does not count"
          schema: {type: boolean}
        - {name: sound, in: query, description: What must have been recognised, schema: {$ref: "#/components/schemas/SoundKind"}}
        - {name: soundAfterAnswer, in: query, description: The same after the answer, schema: {$ref: "#/components/schemas/SoundKind"}}
        - {name: speaking, in: query, description: "Whether the far end must be speaking now, or must not be", schema: {type: boolean}}
        - {name: replied, in: query, description: "Whether `replyMs` must be known, or must not be", schema: {type: boolean}}
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/owner"
      responses:
        "200": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/bye:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: bye
      summary: Hang up in any state, by BYE, CANCEL or a refusal
      requestBody: {$ref: "#/components/requestBodies/Command"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/cancel:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: cancel
      summary: Cancel an outgoing call that has not been answered
      requestBody: {$ref: "#/components/requestBodies/Command"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/answer:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: answer
      summary: Answer an incoming call
      requestBody: {$ref: "#/components/requestBodies/Command"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/reject:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: reject
      summary: Refuse an incoming call
      requestBody:
        content:
          application/json:
            schema:
              allOf: [{$ref: "#/components/schemas/Command"}]
              properties:
                status: {type: integer, default: 486}
            example: {status: 603}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/progress:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: progress
      summary: Send 183 with early media on an incoming call
      requestBody: {$ref: "#/components/requestBodies/Command"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/hold:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: hold
      summary: Put the call on hold
      requestBody: {$ref: "#/components/requestBodies/Command"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/resume:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: resume
      summary: Take the call off hold
      requestBody: {$ref: "#/components/requestBodies/Command"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/reinvite:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: reinvite
      summary: Send a re-INVITE
      requestBody: {$ref: "#/components/requestBodies/Change"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/update:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: update
      summary: Send an UPDATE
      requestBody: {$ref: "#/components/requestBodies/Change"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/transfer:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: transfer
      summary: Transfer the far end by REFER
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [{$ref: "#/components/schemas/Command"}]
              properties:
                to: {$ref: "#/components/schemas/Address", description: "Blind: whom the far end should call"}
                call: {type: string, description: "Attended: the id of the call to replace"}
            example: {to: bob}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/dtmf:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: dtmf
      summary: Press keys
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [{$ref: "#/components/schemas/Patience"}]
              required: [digits]
              properties:
                digits: {type: string}
                mode: {type: string, enum: [rtp, info, inband]}
            example: {digits: "123#"}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/requests:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: callRequest
      summary: Send any other request inside the dialog
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Request"}
            example: {method: OPTIONS}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        "202": {$ref: "#/components/responses/Answer"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/play:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: play
      summary: Play a WAV file to the far end
      requestBody:
        required: true
        content:
          audio/wav:
            schema: {type: string, format: binary}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/echo-test:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/async"
      - $ref: "#/components/parameters/owner"
    post:
      tags: [Calls]
      operationId: echoTest
      summary: Measure the round trip to a number that echoes
      description: Sends a short sweep, and sets `audio.echoMs` when it has come back. With no echo in 3 s, it is a 409.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                timeout: {$ref: "#/components/schemas/Duration"}
            example: {}
      responses:
        "200": {$ref: "#/components/responses/Call"}
        "202": {$ref: "#/components/responses/Call"}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/audio:
    get:
      tags: [Calls]
      operationId: audio
      summary: Listen to the call and speak into it over a WebSocket
      description: |
        Binary frames are 16-bit little-endian mono PCM, both ways. Rung sends 20 ms in each. What one client sends, at any
        pace and in any size, replaces the phone's `audio`. Text frames are JSON objects with a `type`. Rung sends `hello`,
        `speech-started`, `speech-stopped`, `tone-started`, `tone-stopped`, `digit`, `reply`, `talking`, `mark`, `dropped`,
        `error` and `ended`. A client may send `mark` (with a `name`), `clear` and `release`.
        Swagger UI cannot open a WebSocket.
      parameters:
        - $ref: "#/components/parameters/id"
        - name: rate
          in: query
          description: Samples a second, whatever the codec
          schema: {type: integer, enum: [8000, 16000, 24000, 48000], default: 16000}
        - $ref: "#/components/parameters/owner"
      responses:
        "101": {description: The socket is open}
        default: {$ref: "#/components/responses/Problem"}
  /api/calls/{id}/recording.wav:
    get:
      tags: [Calls]
      operationId: recording
      summary: Download what the call received or sent
      description: The phone or the invite must have `record` set.
      parameters:
        - $ref: "#/components/parameters/id"
        - name: direction
          in: query
          description: "`both` is stereo, with what was received on the left"
          schema: {type: string, enum: [received, sent, both], default: received}
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/owner"
      responses:
        "200": {description: The recording so far, content: {audio/wav: {}}}
        default: {$ref: "#/components/responses/Problem"}

  /api/messages:
    get:
      tags: [Messages]
      operationId: listMessages
      summary: List messages, oldest first
      parameters:
        - $ref: "#/components/parameters/flows"
        - $ref: "#/components/parameters/callId"
        - $ref: "#/components/parameters/phone"
        - {name: kind, in: query, schema: {type: string, enum: [request, response, malformed]}}
        - $ref: "#/components/parameters/method"
        - {name: status, in: query, schema: {type: integer}}
        - {name: direction, in: query, schema: {type: string, enum: [in, out]}}
        - $ref: "#/components/parameters/q"
        - {name: after, in: query, description: Only messages after this `seq`, schema: {type: integer, format: int64}}
        - {name: before, in: query, description: Only messages before this `seq`, schema: {type: integer, format: int64}}
        - {name: last, in: query, description: Only the newest so many, schema: {type: integer, maximum: 1000}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/source"
      responses:
        "200":
          description: A page of messages
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Message"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/events:
    get:
      tags: [Messages]
      operationId: events
      summary: Follow messages and changes over a WebSocket
      description: |
        Each text frame is one JSON object with a `type`. A `sip` event is a Message: they come in order, none missing
        and none twice. `gap` (`from`, `to`) says that retention has overtaken the client. `call`, `phone`, `load` and `host` carry
        the changed resource under that name, and are not replayed; so does `import`, for the sources that are asked for.
        Swagger UI cannot open a WebSocket.
      parameters:
        - {name: after, in: query, description: Replay from after this `seq`, schema: {type: integer, format: int64}}
        - $ref: "#/components/parameters/phone"
        - $ref: "#/components/parameters/flows"
        - {name: hello, in: query, description: Begin with a `hello` event with the newest `seq`, schema: {type: boolean}}
        - $ref: "#/components/parameters/source"
        - {name: imports, in: query, description: Also the `import` events of sources that are not asked for, schema: {type: boolean}}
      responses:
        "101": {description: The socket is open}
        default: {$ref: "#/components/responses/Problem"}
  /api/parse:
    post:
      tags: [Messages]
      operationId: parse
      summary: Take a pasted SIP message apart
      description: Nothing is sent or stored.
      requestBody:
        required: true
        content:
          text/plain:
            schema: {type: string}
            example: |
              OPTIONS sip:bob@example.com SIP/2.0
              Via: SIP/2.0/UDP pc.example.com:5070;branch=z9hG4bK7a1
              From: "Alice" <sip:alice@example.com>;tag=91c
              To: <sip:bob@example.com>
              Call-ID: 5f2e
              CSeq: 1 OPTIONS
      responses:
        "200":
          description: The message's fields
          content:
            application/json:
              schema:
                allOf: [{$ref: "#/components/schemas/MessageFields"}]
                properties:
                  uris: {type: object, description: "The Request-URI, From, To, Contact and routes, taken apart"}
                  vias: {type: array, items: {type: object}}
                  sdp: {type: [object, "null"]}
                  sdpProblem: {type: string, description: Why the SDP cannot be read}
                  strictRefusal:
                    type: [object, "null"]
                    description: Why JAIN-SIP's strict parser refuses the message; null if it accepts it
                    properties:
                      header: {type: [string, "null"], description: The header at fault}
                      detail: {type: string}
                  forgiven: {type: array, items: {type: string}, description: What had to be mended to read the text}
        default: {$ref: "#/components/responses/Problem"}

  /api/flows:
    get:
      tags: [Flows]
      operationId: listFlows
      summary: List flows, newest first
      parameters:
        - $ref: "#/components/parameters/phone"
        - $ref: "#/components/parameters/method"
        - {name: outcome, in: query, schema: {$ref: "#/components/schemas/Outcome"}}
        - $ref: "#/components/parameters/callId"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
        - {name: text, in: query, description: "As `q`, but a word may also occur in any of the flow's messages", schema: {type: string}}
        - $ref: "#/components/parameters/source"
        - {name: failed, in: query, description: "Only the flows that failed, or only the others. It takes no `wait`.", schema: {type: boolean}}
      responses:
        "200":
          description: A page of flows
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Flow"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Flows]
      operationId: clearFlows
      summary: Remove every finished flow, with its calls and recordings
      parameters:
        - {name: phone, in: query, description: Only this phone's, schema: {type: string}}
        - {name: source, in: query, schema: {type: string, enum: [own, hep], default: own}}
      responses:
        "200":
          description: How many flows were removed
          content:
            application/json:
              schema: {type: object, properties: {removed: {type: integer}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}:
    get:
      tags: [Flows]
      operationId: getFlow
      summary: Show a flow with its findings
      parameters:
        - $ref: "#/components/parameters/id"
        - name: state
          in: query
          description: What it must be
          schema: {type: string, enum: [finished, pending, ok, refused, cancelled, no-response, malformed]}
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/owner"
        - $ref: "#/components/parameters/ofSource"
      responses:
        "200":
          description: The flow
          content: {application/json: {schema: {$ref: "#/components/schemas/Flow"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/ladder.svg:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/with"
      - $ref: "#/components/parameters/mask"
      - $ref: "#/components/parameters/messages"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/time"
      - $ref: "#/components/parameters/sdp"
      - $ref: "#/components/parameters/ofSource"
    get:
      tags: [Flows]
      operationId: ladderSvg
      summary: The ladder as a picture
      responses:
        "200": {description: A self-contained SVG, content: {image/svg+xml: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/ladder.txt:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/with"
      - $ref: "#/components/parameters/mask"
      - $ref: "#/components/parameters/messages"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/time"
      - $ref: "#/components/parameters/sdp"
      - $ref: "#/components/parameters/ofSource"
    get:
      tags: [Flows]
      operationId: ladderText
      summary: The ladder for a terminal or a ticket
      responses:
        "200": {description: Plain text, content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/ladder.mmd:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/with"
      - $ref: "#/components/parameters/mask"
      - $ref: "#/components/parameters/messages"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/time"
      - $ref: "#/components/parameters/sdp"
      - $ref: "#/components/parameters/ofSource"
    get:
      tags: [Flows]
      operationId: ladderMermaid
      summary: The ladder in Mermaid
      responses:
        "200": {description: A sequence diagram, content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/capture.pcap:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/with"
      - $ref: "#/components/parameters/mask"
      - $ref: "#/components/parameters/messages"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/time"
      - $ref: "#/components/parameters/sdp"
      - $ref: "#/components/parameters/ofSource"
      - {name: rtp, in: query, description: Include the RTP of captured and recorded calls, schema: {type: boolean, default: true}}
    get:
      tags: [Flows]
      operationId: capture
      summary: The messages and their RTP, for Wireshark or sngrep
      responses:
        "200": {description: "A capture, with TLS as clear text", content: {application/vnd.tcpdump.pcap: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/scenario.yml:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/with"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/ofSource"
      - {name: caller, in: query, description: "The phone that is to send the flow's first request. On an observed flow, phone means the same.", schema: {type: string}}
    get:
      tags: [Flows]
      operationId: saveScenario
      summary: A scenario that does the flow again, with no secret in it
      responses:
        "200": {description: "The scenario in YAML. A flow that none can repeat is a 409 that says why.", content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/bands:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/with"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/ofSource"
    get:
      tags: [Flows]
      operationId: listBands
      summary: The audio of the flow's calls as rows of the ladder, oldest first
      responses:
        "200":
          description: All of them, in one page
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Band"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/streams:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/ofSource"
    get:
      tags: [Flows]
      operationId: listStreams
      summary: The flow's RTP streams, with loss, jitter, digits and a timeline
      responses:
        "200":
          description: All of them, in one page
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Stream"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/streams/{stream}/audio.wav:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/ofSource"
      - {name: stream, in: path, required: true, schema: {type: string}, example: s1}
    get:
      tags: [Flows]
      operationId: streamAudio
      summary: Listen to a stream that was captured or recorded
      responses:
        "200": {description: "16-bit, mono, at the codec's sample rate", content: {audio/wav: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/flows/{id}/diff:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/wait"
      - $ref: "#/components/parameters/owner"
      - $ref: "#/components/parameters/ofSource"
      - {name: with, in: query, required: true, description: The other flow's id, schema: {type: string}, example: latest}
    get:
      tags: [Flows]
      operationId: diffFlows
      summary: What differs between two flows of any sources, the most telling first
      responses:
        "200":
          description: The differences
          content:
            application/json:
              schema:
                type: object
                properties:
                  left: {type: string, description: This flow's id}
                  right: {type: string, description: The other's}
                  differences: {type: array, items: {$ref: "#/components/schemas/Difference"}}
        default: {$ref: "#/components/responses/Problem"}

  /api/imports:
    post:
      tags: [Imports]
      operationId: importTraffic
      summary: Read a capture or a log
      description: Its kind is told from its bytes. The answer comes at the end of the body, and flows appear as it arrives.
      parameters:
        - {name: name, in: query, description: What to call it, schema: {type: string, maxLength: 200}}
      requestBody: {$ref: "#/components/requestBodies/Traffic"}
      responses:
        "200": {$ref: "#/components/responses/Import"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      tags: [Imports]
      operationId: streamTraffic
      summary: The same, as curl -T sends it
      description: For `tcpdump -U -w - | curl -T - …`.
      parameters:
        - {name: name, in: query, description: What to call it, schema: {type: string, maxLength: 200}}
      requestBody: {$ref: "#/components/requestBodies/Traffic"}
      responses:
        "200": {$ref: "#/components/responses/Import"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Imports]
      operationId: listImports
      summary: List imports, newest first
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of imports
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Import"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/imports/{id}:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      tags: [Imports]
      operationId: getImport
      summary: Show an import and its progress
      parameters:
        - {name: state, in: query, description: What it must be, schema: {$ref: "#/components/schemas/ImportState"}}
        - $ref: "#/components/parameters/wait"
      responses:
        "200": {$ref: "#/components/responses/Import"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Imports]
      operationId: deleteImport
      summary: Remove an import with its flows, also while it is being read
      responses:
        "204": {description: It is gone}
        default: {$ref: "#/components/responses/Problem"}
  /api/hep:
    get:
      tags: [Imports]
      operationId: getHep
      summary: Whether Rung takes HEP, and what has come since the start
      responses:
        "200":
          description: The listener
          content: {application/json: {schema: {$ref: "#/components/schemas/Hep"}}}
        default: {$ref: "#/components/responses/Problem"}

  /api/monitors:
    get:
      tags: [Monitors]
      operationId: listMonitors
      summary: List monitors by name
      parameters:
        - {name: state, in: query, schema: {$ref: "#/components/schemas/MonitorState"}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of monitors
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Monitor"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/monitors/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}, example: line}
    put:
      tags: [Monitors]
      operationId: putMonitor
      summary: Create or replace a monitor
      description: Give `scenario`, or `phone` for a line check. What GET gave can be put back.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Monitor"}
            examples:
              line check: {value: {every: 1m, phone: alice, to: echo}}
              scenario: {value: {every: 5m, scenario: {steps: [{invite: {phone: alice, to: "486", expect: 486}}]}}}
      responses:
        "200": {$ref: "#/components/responses/Monitor"}
        "201": {$ref: "#/components/responses/Monitor"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Monitors]
      operationId: getMonitor
      summary: Show a monitor, or wait for its state
      parameters:
        - {name: state, in: query, description: What it must be, schema: {$ref: "#/components/schemas/MonitorState"}}
        - $ref: "#/components/parameters/wait"
      responses:
        "200": {$ref: "#/components/responses/Monitor"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Monitors]
      operationId: deleteMonitor
      summary: Stop a monitor, and remove its history and metrics
      parameters:
        - $ref: "#/components/parameters/async"
      responses:
        "204": {description: It is gone}
        "202": {$ref: "#/components/responses/Monitor"}
        default: {$ref: "#/components/responses/Problem"}
  /api/monitors/{name}/status:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}, example: line}
    get:
      tags: [Monitors]
      operationId: getMonitorStatus
      summary: Tell whether its last run passed
      description: 200 if it is up and not paused, else 503, also when a `wait` is over.
      parameters:
        - $ref: "#/components/parameters/wait"
      responses:
        "200": {$ref: "#/components/responses/Monitor"}
        default: {$ref: "#/components/responses/Problem"}
  /api/monitors/{name}/run:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}, example: line}
    post:
      tags: [Monitors]
      operationId: runMonitor
      summary: Run it now, or join the run in progress
      parameters:
        - $ref: "#/components/parameters/async"
      responses:
        "200": {$ref: "#/components/responses/MonitorRun"}
        "202": {$ref: "#/components/responses/Monitor"}
        "502": {$ref: "#/components/responses/MonitorRun"}
        default: {$ref: "#/components/responses/Problem"}
  /api/monitors/{name}/runs:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}, example: line}
    get:
      tags: [Monitors]
      operationId: listMonitorRuns
      summary: List its history, newest first
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of runs
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/MonitorRun"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/monitors/{name}/runs/{number}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}, example: line}
      - {name: number, in: path, required: true, schema: {type: integer, format: int64}, example: 1}
    get:
      tags: [Monitors]
      operationId: getMonitorRun
      summary: Show one run, with its steps if it failed
      parameters:
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: The run
          content:
            application/json:
              schema:
                allOf: [{$ref: "#/components/schemas/MonitorRun"}]
                properties:
                  steps: {type: array, items: {$ref: "#/components/schemas/RunStep"}}
        default: {$ref: "#/components/responses/Problem"}

  /api/hosts:
    get:
      tags: [Hosts]
      operationId: listHosts
      summary: List the hosts that have a name
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of hosts
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Host"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/hosts/{address}:
    parameters:
      - name: address
        in: path
        required: true
        description: An IP address, with a port or for any
        schema: {type: string}
        example: "127.0.0.1:5080"
    put:
      tags: [Hosts]
      operationId: putHost
      summary: Name a host, for the page and the exports
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [name], properties: {name: {type: string, maxLength: 40}}}
            example: {name: lab}
      responses:
        "200": {description: The host, content: {application/json: {schema: {$ref: "#/components/schemas/Host"}}}}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Hosts]
      operationId: getHost
      summary: Show a host's name
      responses:
        "200": {description: The host, content: {application/json: {schema: {$ref: "#/components/schemas/Host"}}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Hosts]
      operationId: deleteHost
      summary: Remove a host's name
      responses:
        "204": {description: The name is gone}
        default: {$ref: "#/components/responses/Problem"}

  /api/runs:
    post:
      tags: [Runs]
      operationId: startRun
      summary: Run a scenario
      description: Returns when the run is over. A mistake in the scenario is a 400 with its `line`, before any SIP is sent.
      parameters:
        - $ref: "#/components/parameters/async"
        - $ref: "#/components/parameters/format"
      requestBody:
        required: true
        description: YAML or JSON, as `/scenario.schema.json` describes it
        content:
          text/plain:
            schema: {type: string}
            example: |
              name: The echo test sends digits back
              steps:
                - invite: {phone: alice, to: echo, as: out}
                - dtmf: {call: out, digits: "42#"}
                - expect: {call: out, dtmf: "42#", heard: true}
                - bye: {call: out}
      responses:
        "200": {$ref: "#/components/responses/Run"}
        "202": {$ref: "#/components/responses/Run"}
        "502": {$ref: "#/components/responses/Run"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Runs]
      operationId: listRuns
      summary: List runs, newest first
      parameters:
        - {name: state, in: query, schema: {$ref: "#/components/schemas/RunState"}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of runs
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Run"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/runs/{id}:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      tags: [Runs]
      operationId: getRun
      summary: Show a run, or wait for its end
      parameters:
        - {name: state, in: query, description: What it must be, schema: {$ref: "#/components/schemas/RunState"}}
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/wait"
      responses:
        "200": {$ref: "#/components/responses/Run"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Runs]
      operationId: stopRun
      summary: Stop a run, which fails it
      parameters:
        - $ref: "#/components/parameters/async"
      responses:
        "200": {$ref: "#/components/responses/Run"}
        "202": {$ref: "#/components/responses/Run"}
        default: {$ref: "#/components/responses/Problem"}

  /api/loads:
    post:
      tags: [Loads]
      operationId: startLoad
      summary: Place calls, or register, at a given rate
      description: Returns when the run is over. It needs `phone`, `count` and, for calls, `to`, unless `csv` gives them.
      parameters:
        - $ref: "#/components/parameters/async"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [{$ref: "#/components/schemas/Command"}]
              required: [rate]
              properties:
                phone: {anyOf: [{type: string}, {type: array, items: {type: string}}], description: "One, or several that take turns"}
                phones: {type: array, items: {type: string}, description: The same as phone}
                to: {anyOf: [{$ref: "#/components/schemas/Address"}, {type: array, items: {type: string}}], description: "One, or several that take turns"}
                targets: {type: array, items: {type: string}, description: The same as to}
                csv: {type: string, description: "A CSV's text. Its first row names the columns: phone, to, user, password, authUser, displayName, header:Name."}
                method: {$ref: "#/components/schemas/LoadMethod"}
                rate: {type: number, description: Attempts a second}
                startRate: {type: number, default: 0, description: Where the ramp begins}
                ramp: {$ref: "#/components/schemas/Duration", description: How long the rate takes to climb}
                count: {type: integer, description: "With a CSV, the number of its rows unless given"}
                maxConcurrent: {type: integer, minimum: 1, description: "An attempt beyond it waits, which counts as set-up time"}
                hold: {anyOf: [{type: string}, {type: number, default: 0}], description: Each call's or binding's length}
                audio: {$ref: "#/components/schemas/AudioMode"}
                maxFailed: {anyOf: [{type: integer}, {type: string}], description: "A count, or a share such as 1%"}
                maxSetupMs: {type: number, description: For the set-up time's p95}
            example: {phone: alice, to: echo, rate: 10, count: 20, hold: 500ms}
      responses:
        "200": {$ref: "#/components/responses/Load"}
        "202": {$ref: "#/components/responses/Load"}
        "502": {$ref: "#/components/responses/FailedLoad"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Loads]
      operationId: listLoads
      summary: List load runs
      parameters:
        - {name: state, in: query, schema: {$ref: "#/components/schemas/LoadState"}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/wait"
      responses:
        "200":
          description: A page of runs
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Load"}}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /api/loads/csv:
    post:
      tags: [Loads]
      operationId: startLoadFromCsv
      summary: The same, with a CSV file as the body
      description: The parameters are the fields of `POST /api/loads`. `rate` is required.
      parameters:
        - $ref: "#/components/parameters/async"
        - {name: phone, in: query, description: "For rows that name none; several with commas", schema: {type: string}, example: alice}
        - {name: to, in: query, description: For rows that name none, schema: {type: string}}
        - {name: method, in: query, schema: {$ref: "#/components/schemas/LoadMethod"}}
        - {name: rate, in: query, required: true, schema: {type: number}, example: 10}
        - {name: startRate, in: query, schema: {type: number}}
        - {name: ramp, in: query, schema: {type: string}}
        - {name: count, in: query, schema: {type: integer}}
        - {name: maxConcurrent, in: query, schema: {type: integer}}
        - {name: hold, in: query, schema: {type: string}}
        - {name: audio, in: query, schema: {$ref: "#/components/schemas/AudioMode"}}
        - {name: timeout, in: query, schema: {type: string}}
        - {name: expect, in: query, schema: {type: integer}}
        - {name: maxFailed, in: query, schema: {type: string}}
        - {name: maxSetupMs, in: query, schema: {type: number}}
      requestBody:
        required: true
        content:
          text/csv:
            schema: {type: string}
            example: "to,header:X-Case\necho,1\n486,2\n"
      responses:
        "200": {$ref: "#/components/responses/Load"}
        "202": {$ref: "#/components/responses/Load"}
        "502": {$ref: "#/components/responses/FailedLoad"}
        default: {$ref: "#/components/responses/Problem"}
  /api/loads/{id}:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      tags: [Loads]
      operationId: getLoad
      summary: Show a run, or wait for its state
      parameters:
        - {name: state, in: query, description: What it must be, schema: {$ref: "#/components/schemas/LoadState"}}
        - $ref: "#/components/parameters/wait"
      responses:
        "200": {$ref: "#/components/responses/Load"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Loads]
      operationId: stopLoad
      summary: Stop a run and hang up its calls
      parameters:
        - $ref: "#/components/parameters/async"
      responses:
        "200": {$ref: "#/components/responses/Load"}
        "202": {$ref: "#/components/responses/Load"}
        default: {$ref: "#/components/responses/Problem"}

  /api/session:
    get:
      tags: [Service]
      operationId: getSession
      summary: Ask whether a token is needed
      security: []
      responses:
        "200":
          description: Whether this client may use the API
          content:
            application/json:
              schema: {type: object, properties: {tokenRequired: {type: boolean}, signedIn: {type: boolean}}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      tags: [Service]
      operationId: signIn
      summary: Trade the token for a cookie
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [token], properties: {token: {type: string, format: password}}}
            example: {token: your-token}
      responses:
        "200":
          description: Whether this client may use the API
          content:
            application/json:
              schema: {type: object, properties: {tokenRequired: {type: boolean}, signedIn: {type: boolean}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Service]
      operationId: signOut
      summary: Remove the cookie
      security: []
      responses:
        "200":
          description: Whether this client may use the API
          content:
            application/json:
              schema: {type: object, properties: {tokenRequired: {type: boolean}, signedIn: {type: boolean}}}
        default: {$ref: "#/components/responses/Problem"}
  /actuator/health:
    get:
      tags: [Service]
      operationId: health
      summary: The state of the SIP stack and the store
      security: []
      responses:
        "200": {description: Up, content: {application/json: {}}}
        "503": {description: Down, content: {application/json: {}}}
  /actuator/prometheus:
    get:
      tags: [Service]
      operationId: metrics
      summary: Metrics
      responses:
        "200": {description: Prometheus text, content: {text/plain: {}}}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: The value of `rung.token`, or the token in the start log. On loopback none is needed unless it is set.

  parameters:
    id: {name: id, in: path, required: true, description: An id or `latest`, schema: {type: string}, example: latest}
    name: {name: name, in: path, required: true, schema: {type: string}, example: alice}
    async: {name: async, in: query, description: Return 202 at once, schema: {type: boolean}}
    wait:
      name: wait
      in: query
      description: Block this long, such as `5s`, until a list has an item or the resource is as asked. Else 504.
      schema: {type: string}
    format: {name: format, in: query, schema: {type: string, enum: [json, junit]}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    after: {name: after, in: query, description: The previous page's `next`, schema: {type: string}}
    phone: {name: phone, in: query, description: A phone's name, schema: {type: string}}
    owner: {name: phone, in: query, description: "The phone that it must belong to, and whose `latest` is meant", schema: {type: string}}
    source: {name: source, in: query, description: "`own`, `hep`, an import's id or `all`; several with commas", schema: {type: string, default: own}}
    ofSource: {name: source, in: query, description: "The source that it must be from, and whose `latest` is meant", schema: {type: string}}
    with: {name: with, in: query, description: "Other flows to include, separated by commas", schema: {type: string}}
    mask: {name: mask, in: query, description: "Hide digest responses, passwords, keys and what RTP carries", schema: {type: boolean}}
    messages: {name: messages, in: query, description: "SVG and text: add each message's text", schema: {type: boolean}}
    time:
      name: time
      in: query
      description: "Ladders: the time of day in UTC, or seconds since the first arrow or since the one before"
      schema: {type: string, enum: [clock, start, delta], default: start}
    sdp: {name: sdp, in: query, description: "Ladders: show the SDP's address and port on its arrow", schema: {type: boolean}}
    flows: {name: flow, in: query, description: "Flow ids or `latest`, separated by commas", schema: {type: string}}
    callId: {name: callId, in: query, description: A Call-ID, schema: {type: string}}
    method: {name: method, in: query, description: A SIP method, schema: {type: string}}
    q: {name: q, in: query, description: Text to search for, schema: {type: string}}

  requestBodies:
    Command:
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Command"}
          example: {}
    Change:
      content:
        application/json:
          schema:
            allOf: [{$ref: "#/components/schemas/Command"}]
            properties:
              hold: {type: boolean, description: "When absent, the hold stays as it is"}
          example: {hold: true}
    Traffic:
      required: true
      description: pcap, pcapng or a text log, plain or gzipped
      content:
        application/octet-stream:
          schema: {type: string, format: binary}

  responses:
    Monitor:
      description: The monitor
      content: {application/json: {schema: {$ref: "#/components/schemas/Monitor"}}}
    MonitorRun:
      description: The entry in its history
      content: {application/json: {schema: {$ref: "#/components/schemas/MonitorRun"}}}
    Import:
      description: The import
      content: {application/json: {schema: {$ref: "#/components/schemas/Import"}}}
    Phone:
      description: The phone
      content: {application/json: {schema: {$ref: "#/components/schemas/Phone"}}}
    Call:
      description: The call
      content: {application/json: {schema: {$ref: "#/components/schemas/Call"}}}
    Run:
      description: The report, which with `format=junit` is JUnit XML
      content: {application/json: {schema: {$ref: "#/components/schemas/Run"}}, application/xml: {}}
    FailedLoad:
      description: The run, which did not keep within its thresholds
      content: {application/json: {schema: {$ref: "#/components/schemas/Load"}}}
    Load:
      description: The run
      content: {application/json: {schema: {$ref: "#/components/schemas/Load"}}}
    Answer:
      description: The final response; in a 202, only the flow
      content:
        application/json:
          schema:
            type: object
            properties:
              sipStatus: {type: [integer, "null"], examples: [200]}
              sipReason: {type: [string, "null"], examples: [OK]}
              flow: {type: [string, "null"]}
              response: {oneOf: [{$ref: "#/components/schemas/MessageFields"}, {type: "null"}]}
    Problem:
      description: What went wrong (RFC 9457)
      content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}

  schemas:
    Address:
      type: string
      description: As people type it, such as `bob`, `+1 (555) 010-0199` or `sip:bob@host:5080;transport=tcp`
    Duration: {type: [string, number], examples: [5s]}
    Next: {type: [string, "null"], description: The `after` of the next page, examples: [null]}
    Stateless: {type: boolean, default: false, description: "Send once, with no client transaction"}
    RegistrationState: {type: string, enum: [unregistered, registering, registered, failed]}
    SubscriptionState: {type: string, enum: [pending, active, terminated]}
    CallState: {type: string, enum: [calling, ringing, established, ended]}
    RunState: {type: string, enum: [running, finished]}
    LoadMethod: {type: string, enum: [invite, register]}
    LoadState: {type: string, enum: [running, stopping, finished, stopped]}
    Outcome: {type: string, enum: [pending, ok, refused, cancelled, no-response, malformed]}
    AudioMode: {type: string, enum: [tone, silence, echo, "off"], description: What to send; `off` opens no RTP socket}
    Transport: {type: string, enum: [udp, tcp, tls]}

    Patience:
      type: object
      properties:
        timeout: {anyOf: [{type: string, default: 32s}, {type: number}], description: How long to wait for the outcome}
        expect: {type: integer, description: The final status that counts as success; any other is a 502}
    Command:
      allOf: [{$ref: "#/components/schemas/Patience"}]
      properties:
        headers:
          type: object
          description: SIP headers to add
          additionalProperties: {anyOf: [{type: string}, {type: array, items: {type: string}}]}
    Request:
      allOf: [{$ref: "#/components/schemas/Command"}]
      required: [method]
      properties:
        method: {type: string, description: "Any but INVITE, ACK and CANCEL"}
        contentType: {type: string}
        body: {type: string}
        stateless: {$ref: "#/components/schemas/Stateless"}
    AudioChoice:
      type: object
      properties:
        audio: {$ref: "#/components/schemas/AudioMode"}
        codecs:
          type: array
          description: In order of preference. Any letter case is read, and responses have upper case.
          items:
            type: string
            enum: [PCMU, PCMA, G722, OPUS, pcmu, pcma, g722, opus]
            x-enum-varnames: [PCMU, PCMA, G722, OPUS, LOWER_PCMU, LOWER_PCMA, LOWER_G722, LOWER_OPUS]
        srtp: {type: string, enum: ["off", optional, required]}
        record: {type: boolean, description: Keep what is received and sent, examples: [false]}

    Phone:
      allOf: [{$ref: "#/components/schemas/AudioChoice"}]
      required: [address]
      properties:
        name: {type: string, readOnly: true, examples: [alice]}
        address: {type: string, description: The address of record, examples: ["sip:alice@rung.test"]}
        displayName: {type: [string, "null"], examples: [Alice]}
        authUser: {type: string, description: By default the address's user, examples: [alice]}
        password: {type: string, format: password, writeOnly: true}
        hasPassword: {type: boolean, description: "In a PUT with no `password`, true keeps the stored one"}
        server: {type: [string, "null"], description: Registrar and outbound proxy, examples: ["127.0.0.1:5080"]}
        transport: {$ref: "#/components/schemas/Transport"}
        autoTransport: {type: boolean, description: "No transport was stated, so DNS may choose. In a PUT, true outranks `udp`."}
        autoCodecs:
          type: boolean
          description: No codecs were stated, so it takes G.722 or Opus from a caller with no G.711. In a PUT, true outranks the default list.
        tlsVerify: {type: boolean, default: true, description: Check the server's certificate and name}
        answer:
          anyOf: [{type: string, default: manual}, {type: integer}]
          description: "`manual`, `auto` or a status such as 486"
        followTransfers: {type: boolean, default: false, description: Whether a peer's REFER may make this phone dial}
        sessionExpires: {type: [string, number, "null"], description: The session timer to ask for, examples: [1800]}
        register: {type: boolean, default: false, description: Register without being told to}
        numbers:
          type: array
          items: {type: string}
          description: What else it answers to. `+4930123*` is all that begin so, and `*` is any.
          examples: [[]]
        escapeHash: {type: boolean, default: true, description: "False dials `#` as it is, in place of `%23`"}
        outbound: {type: boolean, default: false, description: Register with `+sip.instance` and `reg-id` (RFC 5626)}
        instanceId: {type: [string, "null"], description: "With `outbound`, a UUID or URN; by default Rung's own", examples: [null]}
        trustedHosts:
          type: array
          items: {type: string}
          description: Other hosts whose challenges are answered, as `host` or `host:port`; `*` for any
          examples: [[]]
        allowDowngrade: {type: boolean, default: false, description: Whether a peer or DNS may move it from TLS to UDP or TCP}
        serverOnly: {type: boolean, default: false, description: Take calls only from its server and `trustedHosts`}
        registration: {$ref: "#/components/schemas/Registration", readOnly: true}
    Registration:
      type: object
      properties:
        state: {$ref: "#/components/schemas/RegistrationState"}
        expires: {type: [integer, "null"], description: The seconds that the registrar granted, examples: [3600]}
        expiresAt: {type: [string, "null"], format: date-time}
        contact: {type: [string, "null"], examples: ["sip:alice@127.0.0.1:5070"]}
        flow: {type: [string, "null"]}
        sipStatus: {type: [integer, "null"], examples: [200]}
        detail: {type: [string, "null"], description: Why it failed, examples: [null]}
        fault: {$ref: "#/components/schemas/Fault"}
        retryAt: {type: [string, "null"], format: date-time, examples: [null]}
        serviceRoute: {type: array, items: {type: string}, description: The registrar's route for requests, examples: [[]]}
        outbound: {type: boolean, description: Whether the registrar confirmed SIP Outbound, examples: [false]}
        withheld: {$ref: "#/components/schemas/Withheld"}
    Subscription:
      type: object
      properties:
        id: {type: string, description: The flow in which it began}
        flow: {type: string, description: The flow that it is in now}
        to: {type: string, examples: ["sip:alice@example.com"]}
        event: {type: [string, "null"], examples: [message-summary]}
        state: {$ref: "#/components/schemas/SubscriptionState"}
        refresh: {type: boolean, description: Whether Rung keeps it up}
        expiresAt: {type: [string, "null"], format: date-time}
        notifications: {type: integer}
        detail: {type: [string, "null"], description: Why it ended or is being tried again, examples: [null]}
    Withheld:
      type: [object, "null"]
      description: A challenge that Rung did not answer, or a way off TLS that it did not take
      properties:
        kind: {type: string, enum: [digest, downgrade]}
        target: {type: string}
        detail: {type: string}
      examples: [null]
    Fault:
      type: [object, "null"]
      description: Why a request never left or never came back
      properties:
        kind: {type: string, enum: [dns-failed, connection-refused, tls-failed, no-response]}
        target: {type: string}
        detail: {type: string}
      examples: [null]

    Call:
      type: object
      properties:
        id: {type: string, examples: [c7]}
        phone: {type: string, examples: [alice]}
        direction: {type: string, enum: [outgoing, incoming]}
        state: {$ref: "#/components/schemas/CallState"}
        flow: {type: [string, "null"]}
        callId: {type: string}
        localTag: {type: string}
        remoteTag: {type: [string, "null"]}
        from: {type: string, examples: ["sip:alice@rung.test"]}
        to: {type: string, examples: ["sip:echo@rung.test"]}
        sipStatus: {type: [integer, "null"], description: The latest response to the first INVITE, examples: [200]}
        sipReason: {type: [string, "null"], examples: [OK]}
        earlyMedia: {type: boolean, examples: [false]}
        localHold: {type: boolean, examples: [false]}
        remoteHold: {type: boolean, examples: [false]}
        endedBy: {type: [string, "null"], enum: [null, local, remote, timeout]}
        endReason:
          type: [string, "null"]
          enum: [null, bye, transferred, replaced, cancelled, refused, no-answer, no-response, unreachable,
                 ack-missing, session-expired, media-failed, dialog-lost, interrupted]
        fault: {$ref: "#/components/schemas/Fault"}
        withheld: {$ref: "#/components/schemas/Withheld"}
        started: {type: string, format: date-time}
        answered: {type: [string, "null"], format: date-time}
        ended: {type: [string, "null"], format: date-time, examples: [null]}
        dtmfReceived: {type: string, examples: ["123#"]}
        recording: {type: boolean}
        load: {type: [string, "null"], description: The load run that placed it, examples: [null]}
        audio: {$ref: "#/components/schemas/Audio"}
    Audio:
      type: [object, "null"]
      description: Null when `audio` is `off`
      properties:
        codec: {type: [string, "null"], examples: [PCMU]}
        packetsSent: {type: integer, examples: [250]}
        packetsReceived: {type: integer, examples: [248]}
        packetsLost: {type: integer, examples: [2]}
        jitterMs: {type: number, examples: [0.4]}
        heard: {type: boolean, description: "Sound arrived, not only packets"}
        spoke: {type: boolean, description: "The tone, a file or a voice was sent"}
        mos: {type: [number, "null"], examples: [4.3]}
        mosScale: {$ref: "#/components/schemas/MosScale"}
        sounds: {type: array, description: The kinds that have been recognised, items: {$ref: "#/components/schemas/SoundKind"}}
        soundsAfterAnswer: {type: array, description: "The same, without early media", items: {$ref: "#/components/schemas/SoundKind"}}
        speaking: {type: boolean, description: The far end is speaking now}
        replyMs: {type: [integer, "null"], description: "How long after our latest sound ended the far end's began; null until it has, and while a clip or digits are being sent"}
        echoMs: {type: [integer, "null"], description: The round trip by the latest echo test}
        srtp: {type: boolean}
        local: {type: [string, "null"], examples: ["127.0.0.1:20000"]}
        remote: {type: [string, "null"], examples: ["127.0.0.1:20002"]}
        remotePacketsLost: {type: [integer, "null"], description: From the peer's RTCP}
        sendingMs: {type: integer, description: How long the call was to send RTP, examples: [5000]}
        expectingMs: {type: integer, description: How long the call was to receive RTP, examples: [5000]}
        heardAfterAnswer:
          type: [boolean, "null"]
          description: As `heard`, without early media. Null, like the two below, for a call stored with no timeline.
        packetsIgnored:
          type: [object, "null"]
          description: Datagrams that were not used, by cause
          propertyNames: {$ref: "#/components/schemas/IgnoredCause"}
          additionalProperties: {type: integer}
        timeline:
          type: [object, "null"]
          properties:
            received: {type: array, maxItems: 40, items: {$ref: "#/components/schemas/Span"}}
            sent: {type: array, maxItems: 40, items: {$ref: "#/components/schemas/Span"}}
            condensed: {type: boolean, description: "Spans were merged, or other entries dropped, to stay within the limits"}
            digits:
              type: array
              maxItems: 128
              description: Key presses in the RTP stream
              items:
                type: object
                properties:
                  time: {type: string, format: date-time}
                  key: {type: string, examples: ["4"]}
                  sent: {type: boolean}
                  mode: {type: string, enum: [rtp, inband]}
            codecs:
              type: array
              maxItems: 16
              items:
                type: object
                properties: {since: {type: string, format: date-time}, codec: {type: string, examples: [PCMU]}, srtp: {type: boolean}}
            sounds: {type: array, maxItems: 64, items: {$ref: "#/components/schemas/Sound"}}
            replies:
              type: array
              maxItems: 32
              description: When each reply began, and how long after our sound had ended
              items:
                type: object
                properties: {time: {type: string, format: date-time}, ms: {type: integer, examples: [640]}}
    SoundKind: {type: string, enum: [ringback, busy, congestion, sit, fax, speech]}
    Sound:
      type: object
      description: Something that was recognised in what was received
      properties:
        kind: {$ref: "#/components/schemas/SoundKind"}
        start: {type: string, format: date-time}
        ms: {type: integer, examples: [1500]}
        early: {type: boolean, description: It lies before the answer, examples: [false]}
    MosScale:
      type: [string, "null"]
      enum: [narrowband, wideband, null]
      description: What `mos` is measured against. Scores on the two scales cannot be compared.

    Span:
      type: object
      description: A stretch of time in which one direction of the audio stayed in one state
      properties:
        state: {type: string, enum: [flowing, silent, missing, on-hold, rejected]}
        start: {type: string, format: date-time}
        ms: {type: integer, examples: [5000]}
        early: {type: boolean, description: It lies before the answer}
        peer: {type: [string, "null"], description: The far end's RTP address, examples: ["127.0.0.1:20002"]}
        packets: {type: integer, examples: [248]}
        lost: {type: integer, description: "For what was sent, by the peer's RTCP", examples: [2]}
        jitterMs: {type: number, examples: [0.4]}
        impaired: {type: boolean, description: Loss or jitter was high}
        ignored:
          type: [object, "null"]
          description: The datagrams that were not used, by their commonest cause
          properties:
            cause: {$ref: "#/components/schemas/IgnoredCause"}
            packets: {type: integer}
            source: {type: string}
            payloadType: {type: [integer, "null"]}

    IgnoredCause:
      type: string
      enum: [before-sdp, not-rtp, other-source, former-source, wrong-codec, srtp-failed, encrypted, duplicate, undecodable]

    Report:
      type: object
      properties:
        phone: {type: string, examples: [alice]}
        passed: {type: boolean}
        detail: {type: string, description: Names the first step that failed}
        ms: {type: integer}
        steps: {type: array, items: {$ref: "#/components/schemas/Step"}}
    Step:
      type: object
      properties:
        name: {type: string, examples: [register]}
        passed: {type: boolean}
        skipped: {type: boolean, description: An earlier step failed, examples: [false]}
        ms: {type: integer}
        detail: {type: string, description: What happened}
        advice: {type: [string, "null"]}
        flow: {type: [string, "null"]}
        findings: {type: array, items: {$ref: "#/components/schemas/Finding"}}

    Run:
      type: object
      properties:
        id: {type: string}
        name: {type: string}
        state: {$ref: "#/components/schemas/RunState"}
        passed: {type: boolean, description: False while it runs}
        detail: {type: string, description: Names the first step that failed}
        started: {type: string, format: date-time}
        ms: {type: integer}
        setupMs: {type: [integer, "null"], description: The longest of the calls that it placed}
        mos: {type: [number, "null"], description: The lowest of its calls}
        flows: {type: array, items: {type: string}}
        steps: {type: array, items: {$ref: "#/components/schemas/RunStep"}}
    RunStep:
      allOf: [{$ref: "#/components/schemas/Step"}]
      properties:
        line: {type: integer, description: Where it begins in the scenario}
        text: {type: string, description: "As it is written, with no secrets"}
        expected: {type: [string, "null"], description: "If it failed, what should have happened"}
        ladder: {type: [string, "null"], description: "If it failed, the masked text ladder of its flow"}

    Load:
      type: object
      properties:
        id: {type: string}
        state: {$ref: "#/components/schemas/LoadState"}
        passed: {type: [boolean, "null"], description: "Null until the run is over, and with no threshold"}
        detail: {type: [string, "null"], description: Why it passed or did not}
        method: {$ref: "#/components/schemas/LoadMethod"}
        phone: {type: string, description: The first, examples: [alice]}
        to: {type: string, description: The first}
        phoneCount: {type: integer, description: Different phones and accounts}
        targetCount: {type: integer}
        rate: {type: number}
        startRate: {type: number}
        ramp: {type: string, examples: [0s]}
        maxConcurrent: {type: [integer, "null"]}
        maxFailed: {type: [string, "null"], examples: ["1%"]}
        maxSetupMs: {type: [number, "null"]}
        count: {type: integer}
        hold: {type: string, examples: [500ms]}
        started: {type: string, format: date-time}
        ended: {type: [string, "null"], format: date-time}
        attempted: {type: integer}
        succeeded: {type: integer}
        failed: {type: integer}
        cancelled: {type: integer, description: Still unanswered when the run was stopped}
        active: {type: integer}
        heldBack: {type: integer, description: Attempts that waited because of maxConcurrent}
        byStatus: {type: object, additionalProperties: {type: integer}, examples: [{"200": 20}]}
        achievedRate: {type: number}
        setupMs:
          type: object
          description: From each call's scheduled start to its 2xx
          properties: {p50: {type: number}, p95: {type: number}, p99: {type: number}, max: {type: number}}
        setupOnceSentMs:
          type: [object, "null"]
          description: The same from its first message. Null with no maxConcurrent.
          properties: {p50: {type: number}, p95: {type: number}, p99: {type: number}, max: {type: number}}
        failedFlows: {type: array, items: {type: string}, description: The flows of the first failures}
        firstFailure: {type: [string, "null"]}
        series:
          type: array
          description: Second by second
          items:
            type: object
            properties:
              second: {type: integer}
              attempted: {type: integer}
              failed: {type: integer}
              setupP50: {type: [number, "null"]}
              setupP95: {type: [number, "null"]}

    MessageFields:
      type: object
      properties:
        kind: {type: string, enum: [request, response, malformed]}
        method: {type: [string, "null"], description: A response's is its CSeq's, examples: [INVITE]}
        requestUri: {type: [string, "null"], examples: ["sip:echo@rung.test"]}
        status: {type: [integer, "null"], examples: [null]}
        reason: {type: [string, "null"], examples: [null]}
        callId: {type: [string, "null"]}
        cseq: {type: [integer, "null"], examples: [1]}
        branch: {type: [string, "null"]}
        from: {$ref: "#/components/schemas/Party"}
        to: {$ref: "#/components/schemas/Party"}
        headers:
          type: array
          items: {type: object, properties: {name: {type: string}, value: {type: string}}}
        body: {type: [string, "null"]}
        raw: {type: string, description: The exact wire text}
        rawBase64: {type: string, description: Only when the bytes are not UTF-8}
        problem: {type: string, description: Only when malformed}
        problemLine: {type: integer}
    Message:
      allOf: [{$ref: "#/components/schemas/MessageFields"}]
      properties:
        type: {type: string, const: sip}
        seq: {type: integer, format: int64, examples: [17]}
        time: {type: string, format: date-time}
        source: {type: string, examples: [own]}
        direction: {type: [string, "null"], enum: [out, in, null], description: "Null on an observed message, as are `local` and `remote`"}
        transport: {type: string, enum: [udp, tcp, tls, ws, wss]}
        local: {type: [string, "null"], examples: ["127.0.0.1:5070"]}
        remote: {type: [string, "null"], examples: ["127.0.0.1:5080"]}
        guessed: {type: array, items: {type: string, enum: [lanes, time]}, description: What its source did not say, examples: [[]]}
        phone: {type: [string, "null"], examples: [alice]}
        flow: {type: [string, "null"]}
        retransmission: {type: boolean, examples: [false]}
        src: {type: string, description: Where it came from, examples: ["127.0.0.1:5070"]}
        dst: {type: string, description: Where it went, examples: ["127.0.0.1:5080"]}
        stateless: {type: boolean, description: A request that Rung sent with no transaction, examples: [false]}
        summary: {type: string, description: The arrow's text, examples: [INVITE PCMU PCMA]}
        sdpAddress: {type: [string, "null"], description: Where its SDP asks for audio, examples: ["127.0.0.1:20000"]}
    Band:
      type: object
      properties:
        flow: {type: string}
        call: {type: [string, "null"], description: "The call whose figures these are; null for captured RTP", examples: [c7]}
        start: {type: string, format: date-time}
        ms: {type: integer, examples: [4200]}
        from: {type: string, description: "A lane: a phone's name or an address", examples: [alice]}
        to: {type: string, examples: ["127.0.0.1:5080"]}
        src: {type: [string, "null"], description: The RTP address, examples: ["127.0.0.1:20000"]}
        dst: {type: [string, "null"], examples: ["127.0.0.1:20002"]}
        state: {type: string, enum: [flowing, silent, missing, on-hold, rejected, digits]}
        early: {type: boolean, examples: [false]}
        health: {type: string, enum: [good, poor, none, idle]}
        summary: {type: string, examples: ["PCMU 4.2 s, 0% lost"]}
    MonitorState: {type: string, enum: [pending, up, down]}
    Monitor:
      type: object
      required: [every]
      properties:
        every: {$ref: "#/components/schemas/Duration"}
        scenario:
          anyOf: [{type: string}, {type: object}, {type: "null"}]
          description: YAML as text, or an object. It is shown as text with no secrets; put back as shown, it keeps them.
        phone: {type: [string, "null"], description: The phone whose line it checks}
        to: {type: [string, "null"], description: What the check calls}
        timeout: {type: [string, number, "null"], description: For each request of the check}
        register: {type: [boolean, "null"], description: Whether the check registers; true unless given}
        paused: {type: boolean, default: false}
        name: {type: string, readOnly: true}
        declared: {type: boolean, readOnly: true, description: It comes from the configuration}
        state: {$ref: "#/components/schemas/MonitorState", readOnly: true}
        detail: {type: string, readOnly: true, description: Why it is in that state}
        running: {type: boolean, readOnly: true}
        nextRun: {type: [string, "null"], format: date-time, readOnly: true, description: Null while it runs or is paused}
        backingOff: {type: boolean, readOnly: true, description: Its last run's credentials were refused}
        runs: {type: integer, format: int64, readOnly: true}
        failures: {type: integer, format: int64, readOnly: true}
        last: {readOnly: true, oneOf: [{$ref: "#/components/schemas/MonitorRun"}, {type: "null"}]}
    MonitorRun:
      type: object
      properties:
        number: {type: integer, format: int64}
        started: {type: string, format: date-time}
        ms: {type: integer}
        passed: {type: boolean}
        detail: {type: string}
        setupMs: {type: [integer, "null"]}
        mos: {type: [number, "null"]}
        step: {type: [string, "null"], description: The first step that failed}
        line: {type: [integer, "null"], description: That step's line}
        flow: {type: [string, "null"], description: That step's flow}
        flows: {type: array, items: {type: string}, description: The run's last 20}

    Host:
      type: object
      properties:
        address: {type: string, examples: ["127.0.0.1:5080"]}
        name: {type: string, examples: [lab]}
    Party:
      type: [object, "null"]
      properties:
        display: {type: [string, "null"]}
        uri: {type: string}
        tag: {type: [string, "null"]}

    Flow:
      type: object
      properties:
        id: {type: string}
        callId: {type: [string, "null"]}
        method: {type: [string, "null"], examples: [INVITE]}
        from: {type: [string, "null"], examples: ["sip:alice@rung.test"]}
        to: {type: [string, "null"], examples: ["sip:echo@rung.test"]}
        phones: {type: array, items: {type: string}, examples: [[alice]]}
        started: {type: string, format: date-time}
        updated: {type: string, format: date-time}
        firstSeq: {type: integer, format: int64}
        lastSeq: {type: integer, format: int64}
        messages: {type: integer, description: How many are stored}
        trimmed: {type: integer, description: How many more retention took from its middle}
        finished: {type: boolean}
        sipStatus: {type: [integer, "null"]}
        sipReason: {type: [string, "null"]}
        outcome: {$ref: "#/components/schemas/Outcome"}
        related: {type: array, items: {type: string}, description: "Other legs of the same call, or of its transfer"}
        source: {type: string, examples: [own]}
        failed: {type: boolean, description: "It has an error among its findings, got no response, or is a call that was refused", examples: [false]}
        findings: {type: array, items: {$ref: "#/components/schemas/Finding"}}
    Stream:
      type: object
      properties:
        id: {type: string, examples: [s1]}
        src: {type: string, examples: ["192.0.2.1:20000"]}
        dst: {type: string, examples: ["192.0.2.9:30000"]}
        ssrc: {type: [integer, "null"], format: int64, description: Null for a call of Rung's that was not recorded}
        media: {type: string, examples: [audio]}
        codec: {type: [string, "null"], description: That of most packets, examples: [PCMU]}
        start: {type: [string, "null"], format: date-time}
        ms: {type: integer, examples: [5000]}
        packets: {type: integer, examples: [248]}
        lost: {type: integer, examples: [2]}
        jitterMs: {type: [number, "null"], description: The mean of RFC 3550's estimate, examples: [0.4]}
        maxJitterMs: {type: [number, "null"]}
        maxDeltaMs: {type: [number, "null"], description: The longest time between two packets}
        mos: {type: [number, "null"], description: For the codecs that Rung has, examples: [4.3]}
        mosScale: {$ref: "#/components/schemas/MosScale"}
        digits: {type: string, examples: ["42#"]}
        srtp: {type: boolean, examples: [false]}
        playable: {type: boolean}
        sounds: {type: array, maxItems: 64, items: {$ref: "#/components/schemas/Sound"}}
        timeline: {type: array, items: {$ref: "#/components/schemas/Span"}}
    Difference:
      type: object
      properties:
        message: {type: string, examples: [INVITE]}
        field: {type: string, examples: [SDP codecs]}
        left: {type: [string, "null"], description: Null where it is absent, examples: [G729]}
        right: {type: [string, "null"], examples: [PCMU]}
    ImportState: {type: string, enum: [reading, done, interrupted, damaged]}
    Skipped:
      type: object
      description: "By cause, what looked like SIP or its RTP and could not be read"
      additionalProperties: {type: integer}
      examples: [{tls: 1}]
    Import:
      type: object
      properties:
        id: {type: string, examples: [i1]}
        name: {type: string, examples: [customer.pcap]}
        state: {$ref: "#/components/schemas/ImportState"}
        format: {type: [string, "null"], description: "`pcap`, `pcapng`, or whose log it is", examples: [pcap]}
        created: {type: string, format: date-time}
        messages: {type: integer, examples: [13]}
        flows: {type: integer, examples: [1]}
        streams: {type: integer, examples: [2]}
        bytes: {type: integer, format: int64, description: How much of the body has been read}
        totalBytes: {type: [integer, "null"], format: int64, description: Null for a stream}
        skipped: {$ref: "#/components/schemas/Skipped"}
        duplicates: {type: integer, description: Packets that were captured twice}
        notes: {type: array, items: {type: string}, description: What was skipped or guessed}
        problem: {type: [string, "null"], description: Why it is not done}
    Hep:
      type: object
      properties:
        listen: {type: [string, "null"], description: Null while it is off, examples: ["127.0.0.1:9060"]}
        available: {type: boolean, description: Whether `source=hep` can be read}
        messages: {type: integer, format: int64}
        others: {type: integer, format: int64, description: Packets with no SIP in them}
        skipped: {$ref: "#/components/schemas/Skipped"}
        duplicates: {type: integer, format: int64}
        notes: {type: array, items: {type: string}}
        problem: {type: [string, "null"], description: Why nothing is being stored}
    Finding:
      type: object
      properties:
        code: {type: string, examples: [refused]}
        severity: {type: string, enum: [error, warning, info]}
        detail: {type: string, description: What happened}
        advice: {type: string, description: What to try}
        seq: {type: [integer, "null"], format: int64, description: The message that shows it}
    Problem:
      type: object
      properties:
        type: {type: string, examples: ["about:blank"]}
        title: {type: string, examples: [Bad Gateway]}
        status: {type: integer, examples: [502]}
        detail: {type: string, description: A sentence that a person can act on}
        instance: {type: string, examples: [/api/phones/alice/invite]}
        line: {type: integer, description: Of a mistake in a scenario}
        sipStatus: {type: [integer, "null"], examples: [486]}
        sipReason: {type: [string, "null"], examples: [Busy Here]}
        flow: {type: [string, "null"]}
        findings: {type: array, items: {$ref: "#/components/schemas/Finding"}}

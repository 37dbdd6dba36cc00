openapi: 3.1.0
info:
  title: Rung
  version: 0.1.0
paths: {}

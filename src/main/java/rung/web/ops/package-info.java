/** Starting and running the service: settings, health, the log and the OpenAPI document. */
package rung.web.ops;

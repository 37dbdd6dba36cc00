/** The REST routes and the event socket. */
package rung.web;

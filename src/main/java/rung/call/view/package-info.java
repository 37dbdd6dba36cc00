/** A call as the API shows it and the store keeps it, with its states and its reasons to end. */
package rung.call.view;

<?php
/**
 * Tests the connection in both directions, and sets up callbacks on the way.
 */

namespace Offtopic;

defined( 'ABSPATH' ) || exit;

/**
 * @return array[] Findings, each a kind of notice and a sentence.
 */
function connect(): array {
	if ( ! is_configured() ) {
		return array( array( 'error', __( 'Save an address and a key first.', 'offtopic' ) ) );
	}
	$blog = request( 'GET', '/v1/blog' );
	if ( is_array( $blog ) && ! is_string( $blog['blog'] ?? null ) ) {
		$blog = not_the_service();
	}
	if ( is_wp_error( $blog ) ) {
		return array(
			array( 'error', $blog->get_error_message() ),
			array( 'warning', __( 'Until this works, every new comment waits for moderation.', 'offtopic' ) ),
		);
	}
	/* translators: %s: the blog that the key belongs to. */
	$findings = array( array( 'success', sprintf( __( 'Connected. The key belongs to %s.', 'offtopic' ), $blog['blog'] ) ) );
	if ( ! empty( $blog['watch_only'] ) ) {
		$findings[] = array( 'warning', __( 'The service only watches: it records verdicts and accepts every comment.', 'offtopic' ) );
	}
	if ( setting( 'callbacks' ) ) {
		$findings[] = start_callbacks();
	} else {
		stop_callbacks();
	}
	send_briefly();
	return $findings;
}

function start_callbacks(): array {
	$reply = request( 'PUT', '/v1/callback', array( 'url' => callback_url() ) );
	if ( is_array( $reply ) && is_string( $reply['secret'] ?? null ) ) {
		update_option( SECRET_OPTION, $reply['secret'], false );
		$reply = request( 'POST', '/v1/callback/test', null, LONGEST_TIMEOUT );
	}
	if ( is_array( $reply ) && ! empty( $reply['delivered'] ) ) {
		return array( 'success', __( 'Callbacks reach this site.', 'offtopic' ) );
	}
	$cause = is_wp_error( $reply ) ? $reply->get_error_message() : $reply['detail'] ?? '';
	/* translators: %s: an error message. */
	return array( 'warning', sprintf( __( 'Comments are checked, but callbacks do not reach this site. %s', 'offtopic' ), $cause ) );
}

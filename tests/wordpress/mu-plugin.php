<?php
// Loaded by the test site before any plugin.

// Every test comment comes from one address, within seconds.
add_filter( 'comment_flood_filter', '__return_false', 99 );

add_filter( 'rest_allow_anonymous_comments', '__return_true' );

add_filter(
	'pre_wp_mail',
	function ( $unused, $mail ) {
		file_put_contents( dirname( ABSPATH ) . '/mail.jsonl', wp_json_encode( $mail ) . "\n", FILE_APPEND );
		return true;
	},
	10,
	2
);

// Notes what the plugin sends, and lets it pass.
add_filter(
	'http_request_args',
	function ( $request, $url ) {
		if ( isset( $request['headers']['Authorization'] ) ) {
			$sent = array( 'url' => $url, 'body' => json_decode( $request['body'] ?? 'null' ) );
			file_put_contents( dirname( ABSPATH ) . '/sent.jsonl', wp_json_encode( $sent ) . "\n", FILE_APPEND );
		}
		return $request;
	},
	10,
	2
);

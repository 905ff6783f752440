<?php
/**
 * Removes all that the plugin stored. Comments keep their status.
 */

defined( 'WP_UNINSTALL_PLUGIN' ) || exit;

require_once __DIR__ . '/includes/settings.php';
require_once __DIR__ . '/includes/service.php';

global $wpdb;

foreach ( is_multisite() ? get_sites( array( 'fields' => 'ids', 'number' => 0 ) ) : array( 0 ) as $offtopic_site ) {
	if ( $offtopic_site ) {
		switch_to_blog( $offtopic_site );
	}
	if ( get_option( Offtopic\SECRET_OPTION ) ) {
		Offtopic\stop_callbacks();
	}
	wp_clear_scheduled_hook( 'offtopic_retry' );
	delete_metadata( 'comment', 0, '_offtopic', '', true );
	delete_metadata( 'comment', 0, '_offtopic_id', '', true );
	array_map(
		'delete_option',
		$wpdb->get_col( "SELECT option_name FROM $wpdb->options WHERE option_name LIKE 'offtopic\\_%'" )
	);
	if ( $offtopic_site ) {
		restore_current_blog();
	}
}
